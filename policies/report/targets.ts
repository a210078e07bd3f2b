import { UNUSED_EXEMPTION_RULE } from '../rules/unused-exemption';
import { countPredictions } from './predictions';
import type { Report } from './report';
import { computeTotals, type Prices } from './totals';

/** The result of checking one target alone. */
export interface TargetRun {
  readonly name: string;
  readonly report: Report;
  readonly isDeclared?: boolean;
  readonly hasFailed: boolean;
  readonly hasGaps: boolean;
}

/** Merges the targets' reports into one. A run-wide finding or error that several targets share is listed once. */
export function mergeTargetReports(runs: readonly TargetRun[], prices: Prices | undefined): Report {
  const workloads = runs.flatMap(({ name, report }) => report.workloads.map((each) => ({ ...each, target: name })));
  const joined = <Item>(getItems: (report: Report) => readonly Item[]): (Item & { targets: string[] })[] =>
    mergeAcrossTargets(runs.map(({ name, report }) => [name, getItems(report)]));
  return {
    version: 1,
    ...runs[0]?.report,
    workloads,
    // An exemption is in use if any one target has its workload.
    findings: joined(({ findings }) => findings).filter(
      ({ rule, targets }) => rule !== UNUSED_EXEMPTION_RULE || targets.length === runs.length,
    ),
    errors: joined(({ errors }) => errors),
    totals: computeTotals(workloads, prices),
    ...countPredictions(workloads),
    targets: runs.map(({ name, report: { totals }, isDeclared = false, hasFailed, hasGaps }) => ({
      name,
      declared: isDeclared,
      totals,
      ...(hasFailed && { failed: true }),
      ...(hasGaps && { partial: true }),
    })),
  };
}

/** Lists each distinct item once, with the names of the targets that have it. */
export function mergeAcrossTargets<Item>(
  lists: readonly (readonly [string, readonly Item[]])[],
): (Item & { targets: string[] })[] {
  const items = new Map<string, Item & { targets: string[] }>();
  for (const [name, list] of lists) {
    for (const item of list) {
      const key = JSON.stringify(item);
      const merged = items.get(key) ?? { ...item, targets: [] as string[] };
      if (merged.targets.at(-1) !== name) merged.targets.push(name);
      items.set(key, merged);
    }
  }
  return [...items.values()];
}
