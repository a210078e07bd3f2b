import { groupBy } from '../util/group-by';
import { printable } from '../util/printable';
import { count, listSome } from '../util/words';
import { isFitted } from '../platforms/platform';
import type { LevelOptions } from '../rules/finding';
import { flavorUpgrade } from '../rules/flavor-upgrade';
import { UNUSED_EXEMPTION_RULE } from '../rules/unused-exemption';
import { describeCaveat, type Sizing } from '../sizing/sizing';
import { formatTitle } from '../workloads/identity';
import { getPlatformName, type Report } from './report';
import { formatTable } from './table';

const MAX_ROWS = 20;
const MAX_NOTES = 10;
const MAX_TITLES = 3;
const MAX_UNUSED_EXEMPTIONS = 3;

/** Turns off the flavor-upgrade info for a run that prints only the summary, whose table already shows each upgrade. */
export function withoutUpgradeInfo<Options extends LevelOptions>(options: Options): Options {
  const { id } = flavorUpgrade;
  return options.levels.get(id) === 'info' ? { ...options, levels: new Map(options.levels).set(id, 'off') } : options;
}

/** Returns the caveat that an info finding would carry, for hosts that do not show infos. */
export function listSizingCaveats(sizing: Sizing): string[] {
  const caveat = isFitted(sizing) && sizing.flavor !== null ? describeCaveat(sizing) : undefined;
  return caveat === undefined ? [] : [`${sizing.workload.title}: ${caveat}`];
}

/** A note that several workloads have, after their titles, is listed once. */
function listGroupedNotes({ workloads }: Report): string[] {
  const notes = workloads.flatMap((workload) => {
    const title = printable(formatTitle(workload));
    return (workload.notes ?? []).map((note) => ({
      title,
      note,
      text: note.startsWith(`${title}: `) ? note.slice(title.length) : note,
    }));
  });
  return [...groupBy(notes, ({ text }) => text)].map(([text, group]) =>
    text === group[0].note
      ? text
      : listSome(
          group.map(({ title }) => title),
          MAX_TITLES,
        ) + text,
  );
}

/**
 * Formats the table and notes that a Pulumi preview or a cdk8s synth prints. It stays short for a stack of any size.
 */
export function formatSummary(report: Report): string[] {
  const findings = [...report.workloads.flatMap((workload) => workload.findings), ...report.findings];
  const unused = report.findings.filter(({ rule, level }) => rule === UNUSED_EXEMPTION_RULE && level === 'info');
  const baselined = findings.filter((finding) => finding.baselined).length;
  const notes = [
    ...(baselined > 0 ? [`The baseline covers ${count(baselined, 'finding')}.`] : []),
    ...findings.flatMap(({ rule, message, exemption }) => (exemption ? `exempt from ${rule}: ${message}` : [])),
    ...listGroupedNotes(report),
  ];
  // An organisation's settings may hold many exemptions for other stacks, so only the first few are shown.
  notes.push(...unused.slice(0, MAX_UNUSED_EXEMPTIONS).map(({ message }) => `info: ${message}`));
  if (unused.length > MAX_UNUSED_EXEMPTIONS) notes.push(`info: In all, ${unused.length} exemptions match nothing.`);
  return [
    ...(report.workloads.length > 0
      ? [`podfit: ${getPlatformName(report)} flavors`, ...formatTable(report, MAX_ROWS)]
      : []),
    ...notes.slice(0, MAX_NOTES),
    ...(notes.length > MAX_NOTES ? [`… and ${count(notes.length - MAX_NOTES, 'more note')}`] : []),
  ];
}
