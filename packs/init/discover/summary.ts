import { listMissingPrefixes } from '../../../policies/report/missing-prefixes';
import { groupBy } from '../../../policies/util/group-by';
import { count, listSome } from '../../../policies/util/words';
import { wrap } from '../../../policies/util/wrap';
import { formatTitle } from '../../../policies/workloads/identity';
import { formatMissingPrefixes } from '../../formatters/missing-prefixes';
import { SETTINGS_FILE } from '../../settings/settings-file';
import type { DiscoveredSettings } from '.';
import { LACKS_VALUES } from './exclusions';

const MAX_CAUSES = 4;
const MAX_NAMES = 3;

/** Says what `podfit init --discover` wrote, and ends with what is still needed before everything is sized. */
export function summarizeDiscovery(settings: DiscoveredSettings, checkCommand: string, width: number): string[] {
  const { targets, exclude, run } = settings;
  const workloads = run.inventories.reduce((sum, { inventory }) => sum + inventory.workloads.length, 0);
  const entries = targets.filter(({ isDisabled }) => !isDisabled).length;
  const written = `Wrote ${SETTINGS_FILE}, with ${count(entries, 'line')} under targets and ${exclude.length} under exclude.`;
  const found = `podfit now finds ${count(workloads, 'workload')} in ${count(run.inventories.length, 'target')}.`;
  const review =
    entries + exclude.length > 0 ? ' The lines go by file names, so read them before you commit the file.' : '';
  const needs = listNeeds(settings).flatMap((need) => wrap(need, width, '- ', '  '));
  const prefixes = formatMissingPrefixes(listMissingPrefixes(run.targets.flatMap(({ gaps }) => gaps)), width);
  return [
    ...wrap(`${written} ${found}${review}`, width),
    `Next: ${checkCommand}`,
    ...(needs.length + prefixes.length === 0 ? [] : ['', 'Still needed:']),
    ...needs,
    ...(needs.length > 0 && prefixes.length > 0 ? [''] : []),
    ...prefixes,
  ];
}

function listNeeds({ targets, exclude, run }: DiscoveredSettings): string[] {
  const lackingValues = exclude.flatMap(({ glob, reason }) => (reason === LACKS_VALUES ? glob.slice(1) : []));
  const disabled = targets.flatMap(({ entry, isDisabled }) => (isDisabled ? (entry.name ?? entry.path) : []));
  const failed = run.inventories.flatMap(({ name = '', inventory }) => (inventory.errors.length > 0 ? name : []));
  const describe = (names: readonly string[], need: string): string[] =>
    names.length === 0 ? [] : [`${listSome([...new Set(names)], MAX_NAMES)}: ${need}`];

  const unsized = run.inventories.flatMap(({ inventory }) =>
    inventory.unsizedInputs.filter(({ prefix }) => prefix === undefined),
  );
  const causes = [...groupBy(unsized, ({ reason }) => reason)].flatMap(([reason, inputs]) => {
    const names = inputs.flatMap(({ subjects }) =>
      subjects.map(({ identity }) => (identity.apiVersion === '' ? identity.name : formatTitle(identity))),
    );
    return describe(
      names,
      inputs[0].pipeFrom === undefined
        ? reason
        : `${reason.replace(/(?<=\.) [^.]*$/, '')} The check prints a command for it.`,
    );
  });
  return [
    ...describe(failed, 'a part of it does not render, so the check gives exit 2 and names the cause.'),
    ...describe(disabled, `the entry does not render yet, so it is a comment in ${SETTINGS_FILE}.`),
    ...describe(
      lackingValues,
      'excluded for want of values. If you deploy it, add an entry with its values under targets.',
    ),
    ...causes.slice(0, MAX_CAUSES),
    ...(causes.length > MAX_CAUSES ? [`The check names ${count(causes.length - MAX_CAUSES, 'more cause')}.`] : []),
  ];
}
