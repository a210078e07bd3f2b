import { alignColumns } from '../../policies/util/columns';
import { groupBy } from '../../policies/util/group-by';
import { count } from '../../policies/util/words';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeMoney, describeSaved, type Saving, type Savings } from '../../policies/report/savings';
import type { Totals } from '../../policies/report/totals';
import { createDisplayNamer } from '../../policies/workloads/display-names';
import { formatGroupTitle } from './group-title';

const MAX_SAVINGS = 5;

export const SAVINGS_TITLE = 'Largest savings';

/** One edit of a source file, with what it saves in the target where it saves the most. */
export interface SharedSaving extends Saving {
  readonly title: string;
  readonly targets: readonly string[];
  /** Whether the amount is an upper bound: some targets save less, or an autoscaler will add pods. */
  readonly isAtMost: boolean;
}

/** Merges the savings that one edit brings in several targets. The order stays: the largest comes first. */
export function mergeSharedSavings({ ranked }: Savings): SharedSaving[] {
  const occurrences = new Map<string, number>();
  const groups = groupBy(ranked, (saving) => {
    const { workload, finding, suggestion, from, to } = saving;
    if (workload.target === undefined) return saving;
    const edit = JSON.stringify([
      finding.rule,
      finding.file,
      finding.line,
      suggestion.edits,
      [from, to].map(describeFlavor),
    ]);
    // One Helm template may write several workloads into a target. Those stay in separate rows.
    const occurrence = occurrences.get(edit + workload.target) ?? 0;
    occurrences.set(edit + workload.target, occurrence + 1);
    return `${edit}${occurrence}`;
  });
  return [...groups.values()].map(([first, ...others]) => ({
    ...first,
    title: formatGroupTitle([first.workload, ...others.map(({ workload }) => workload)]),
    targets: [first, ...others].flatMap(({ workload }) => workload.target ?? []),
    isAtMost: [first, ...others].some(
      ({ saved, suggestion }) => saved.pods !== first.saved.pods || suggestion.addsPods,
    ),
  }));
}

/** Builds the table of the largest savings that ends a report. The first row holds the headings. */
export function buildSavingsTable(savings: Savings): string[][] {
  const shown = mergeSharedSavings(savings).slice(0, MAX_SAVINGS);
  if (shown.length === 0) return [];
  const hasMoney = shown.some(({ saved }) => describeMoney(saved) !== undefined);
  const isOneTarget = new Set(savings.ranked.map(({ workload }) => workload.target)).size === 1;
  const getLabel = createDisplayNamer(isOneTarget ? shown.map(({ workload }) => workload) : [], true);
  const describeWorkload = ({ workload, title, targets }: SharedSaving): string => {
    if (targets.length > 1) return `${title} in each of ${targets.length} targets`;
    return [getLabel(workload), ...targets].join(' in ');
  };
  const describeAmount = ({ saved }: Saving): string =>
    hasMoney ? (describeMoney(saved) ?? `${describeSaved(saved)} a run`) : describeSaved(saved);
  const rows = shown.map((saving) => [
    describeWorkload(saving),
    (saving.isAtMost ? 'up to ' : '') + describeAmount(saving),
    `${saving.saved.pods} × ${describeFlavor(saving.to)}`,
    saving.finding.rule,
  ]);
  return [['Workload', 'Saves', 'Then billed', 'Rule'], ...rows];
}

/** For example "4 vCPU / 4 GiB, 120.00 USD a month". */
export function describeSavedWithCost(saved: Totals): string {
  return [describeSaved(saved), describeMoney(saved) ?? []].flat().join(', ');
}

/** There is no total for a single row, or across targets, which are often alternatives to each other. */
export function formatSavingsTotal({ ranked, total }: Savings): string[] {
  const targets = new Set(ranked.map(({ workload }) => workload.target)).size;
  const bound = ranked.some(({ suggestion }) => suggestion.addsPods) ? 'up to ' : '';
  return ranked.length > 1 && targets === 1
    ? [`In all, ${count(ranked.length, 'workload')} can save ${bound}${describeSavedWithCost(total)}.`]
    : [];
}

export function formatSavingsText(savings: Savings, width: number): string[] {
  return [...alignColumns(buildSavingsTable(savings), [], width), ...formatSavingsTotal(savings)];
}
