import { alignColumns } from '../../policies/util/columns';
import { count } from '../../policies/util/words';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeMoney, describeSaved, type Saving, type Savings } from '../../policies/report/savings';
import type { Totals } from '../../policies/report/totals';
import { createDisplayNamer } from '../../policies/workloads/display-names';

const MAX_SAVINGS = 5;

export const SAVINGS_TITLE = 'Largest savings';

/** Builds the table of the largest savings that ends a report. The first row holds the headings. */
export function buildSavingsTable({ ranked }: Savings): string[][] {
  const shown = ranked.slice(0, MAX_SAVINGS);
  if (shown.length === 0) return [];
  const hasMoney = shown.some(({ saved }) => describeMoney(saved) !== undefined);
  const getLabel = createDisplayNamer(shown.flatMap(({ workload }) => (workload.target === undefined ? workload : [])));
  const row = ({ workload, finding, to, saved }: Saving): string[] => [
    getLabel(workload) + (workload.target === undefined ? '' : ` in ${workload.target}`),
    hasMoney ? (describeMoney(saved) ?? `${describeSaved(saved)} a run`) : describeSaved(saved),
    `${saved.pods} × ${describeFlavor(to)}`,
    finding.rule,
  ];
  return [['Workload', 'Saves', 'Then billed', 'Rule'], ...shown.map(row)];
}

/** For example "4 vCPU / 4 GiB, 120.00 USD a month". */
export function describeSavedWithCost(saved: Totals): string {
  return [describeSaved(saved), describeMoney(saved) ?? []].flat().join(', ');
}

/** There is no total for a single row, or across targets, which are often alternatives to each other. */
export function formatSavingsTotal({ ranked, total }: Savings): string[] {
  const targets = new Set(ranked.map(({ workload }) => workload.target)).size;
  return ranked.length > 1 && targets === 1
    ? [`In all, ${count(ranked.length, 'workload')} can save ${describeSavedWithCost(total)}.`]
    : [];
}

export function formatSavingsText(savings: Savings): string[] {
  return [...alignColumns(buildSavingsTable(savings)), ...formatSavingsTotal(savings)];
}
