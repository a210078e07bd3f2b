import type { Report } from './report';
import { totalsOf, type Prices } from './totals';

/** What came of one target by itself. */
export interface TargetRun {
  readonly name: string;
  readonly report: Report;
  readonly hasFailed: boolean;
  readonly hasGaps: boolean;
}

/** One report for all targets. What several say alike of their runs stands once, with their names. */
export function joinTargets(runs: readonly TargetRun[], prices: Prices | undefined): Report {
  const workloads = runs.flatMap(({ name, report }) => report.workloads.map((each) => ({ ...each, target: name })));
  const joined = <Item>(listOf: (report: Report) => readonly Item[]): (Item & { targets: string[] })[] =>
    joinAlike(runs.map(({ name, report }) => [name, listOf(report)]));
  return {
    version: 1,
    ...runs[0]?.report,
    workloads,
    findings: joined(({ findings }) => findings),
    errors: joined(({ errors }) => errors),
    totals: totalsOf(workloads, prices),
    targets: runs.map(({ name, report: { totals }, hasFailed, hasGaps }) => ({
      name,
      totals,
      ...(hasFailed && { failed: true }),
      ...(hasGaps && { partial: true }),
    })),
  };
}

/** Each distinct item once, with the names of the targets whose lists hold it. */
export function joinAlike<Item>(
  lists: readonly (readonly [string, readonly Item[]])[],
): (Item & { targets: string[] })[] {
  const items = new Map<string, Item & { targets: string[] }>();
  for (const [name, list] of lists) {
    for (const item of list) {
      const key = JSON.stringify(item);
      const targets = items.get(key)?.targets ?? [];
      items.set(key, { ...item, targets: targets.includes(name) ? targets : [...targets, name] });
    }
  }
  return [...items.values()];
}
