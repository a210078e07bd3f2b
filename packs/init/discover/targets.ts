import { basename, dirname, join } from 'node:path';
import type { TargetSetting } from '../../../policies/settings/settings';
import { groupBy } from '../../../policies/util/group-by';
import { peek } from '../../../policies/kubernetes/field-reader';
import { tryParseValues } from '../../manifests/files/ancestors';
import { CHART_FILE } from '../../manifests/files/charts';
import { holdsPodTemplate } from '../../render/discovery/pod-templates';
import { collectUsedFiles, type TargetRender } from '../../render/discovery/render-candidates';
import { findValuesFiles } from '../../render/discovery/values-files';
import { getObjectKey } from '../../render/fields';
import { groupValuesFiles } from './environments';
import { isOverLimit, shorten } from './exclusions';
import { toSettingsPath, type TrialRun } from './trial-run';

export interface PlannedTarget {
  readonly entry: TargetSetting;
  readonly reason: string;
  /** The entry does not render, so it is written as a comment. */
  readonly isDisabled?: boolean;
}

/** Makes an entry of `targets` for each environment of each chart that no Application or Flux object gives values. */
export function planTargets(run: TrialRun): PlannedTarget[] {
  const { repository, roots } = run;
  const guessed = collectUsedFiles(roots.flatMap(({ isGuess, renders }) => (isGuess ? renders : [])));
  const declared = collectUsedFiles([...run.declaredRoots].flatMap(({ renders }) => renders.slice(1)));
  const takenNames = new Set(run.targets.map(({ name }) => name));
  return [...findValuesFiles(repository)].flatMap(([folder, allFiles]) => {
    const root = roots.find(({ candidates: [first] }) => first?.type === 'chart' && first.folder === folder);
    const chartFile = join(folder, CHART_FILE);
    // A chart that only a guess deploys, such as a bootstrap chart's blank defaults, still lacks its real values.
    const files = root ? (root.unusedValues ?? []) : guessed.has(chartFile) && !declared.has(chartFile) ? allFiles : [];
    const readable = files
      .map((file) => ({ path: toSettingsPath(file), values: tryParseValues(repository.readText(file))?.[0] }))
      .filter(({ values }) => values != null && peek(values, 'sops') == null);
    const path = toSettingsPath(folder);
    const sets = groupValuesFiles(path, readable);
    const planned = sets.map(({ name, isEnvironment, files: values }): PlannedTarget => {
      const reason = isEnvironment
        ? 'An environment, going by the names of its values files.'
        : 'Other values for the chart. Remove this if you do not deploy them.';
      return {
        entry: { name: isEnvironment && !takenNames.has(name) ? name : `${path} (${name})`, path, values },
        reason,
      };
    });
    const keepsDefaults = sets.length > 0 && !sets.some(({ isEnvironment }) => isEnvironment) && !root?.lacksValues;
    return keepsDefaults ? [{ entry: { path }, reason: 'The chart with its default values.' }, ...planned] : planned;
  });
}

/** Charts that share a target need release names of their own, or their objects would have the same names. */
export function nameReleases(planned: readonly PlannedTarget[]): PlannedTarget[] {
  const byName = groupBy(planned, ({ entry }) => entry.name);
  return planned.map((each) => {
    const { name, path } = each.entry;
    if (name === undefined || byName.get(name)?.length === 1) return each;
    const folder = path.split('/').findLast((step) => !/^(?:charts?|helm|\.)$/.test(step)) ?? basename(process.cwd());
    const releaseName = folder
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 53)
      .replace(/^-|-$/g, '');
    return releaseName === '' ? each : { ...each, entry: { ...each.entry, releaseName } };
  });
}

/**
 * Corrects the entries after a trial with them. It drops one whose chart another entry's Applications deploy, disables
 * one that does not render, and parts those that share a target but have a workload of the same name.
 */
export function reviseTargets(planned: readonly PlannedTarget[], { roots }: TrialRun): PlannedTarget[] {
  const rendersByEntry = new Map(
    roots.flatMap(({ candidates: [first], renders }) =>
      first?.type === 'configured' ? [[`${first.name}\0${toSettingsPath(first.folder)}`, renders] as const] : [],
    ),
  );
  const findRenders = ({ name, path }: TargetSetting): readonly TargetRender[] =>
    rendersByEntry.get(`${name ?? path}\0${path}`) ?? [];
  const deployedByOthers = new Set(
    planned.flatMap(({ entry }) =>
      [...collectUsedFiles(findRenders(entry).slice(1))]
        .flatMap((file) => (basename(file) === CHART_FILE ? toSettingsPath(dirname(file)) : []))
        .filter((chart) => chart !== entry.path),
    ),
  );
  const needed = planned.filter(({ entry }) => !deployedByOthers.has(entry.path));
  const byName = groupBy(needed, ({ entry }) => entry.name);
  const listWorkloads = ({ entry }: PlannedTarget): string[] => {
    const objects = findRenders(entry).flatMap(({ rendering }) => rendering.objects);
    return [...new Set(objects.flatMap(({ value }) => (holdsPodTemplate(value) ? getObjectKey(value) : [])))];
  };
  const clashing = [...byName].flatMap(([name, group]) => {
    const keys = group.flatMap(listWorkloads);
    return new Set(keys).size < keys.length ? [name] : [];
  });
  return needed.map(({ entry, reason }) => {
    const [failure] = findRenders(entry)[0]?.rendering.failures ?? [];
    if (failure && !isOverLimit(failure.cause))
      return { entry, reason: `Does not render yet: ${shorten(failure.cause)}`, isDisabled: true };
    const { name, path, values } = entry;
    if (name === undefined || byName.get(name)?.length === 1) return { entry: { name, path, values }, reason };
    return { entry: clashing.includes(name) ? { name: `${name} (${path})`, path, values } : entry, reason };
  });
}
