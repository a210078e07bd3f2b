import { count } from '../../../policies/util/words';
import { describeFlavor } from '../../../policies/platforms/describe';
import type { Bill } from '../../../policies/report/bill';
import { profileOf, type Report, type WorkloadReport } from '../../../policies/report/report';
import { tableRow } from '../../../policies/report/table';
import type { Totals } from '../../../policies/report/totals';
import { PARTS } from '../../../policies/sizing/split';
import { DEFAULT_NAMESPACE, titleOf } from '../../../policies/workloads/identity';
import { placeOf } from '../text';
import type { ReportPage, PageRow, RowBill } from './model';

/** One platform's report. The reports of all platforms list the same workloads in the same order. */
export interface Billed {
  readonly name: string;
  readonly report: Report;
  readonly billOf: (rows: readonly WorkloadReport[]) => Bill;
}

/** Builds the rows of the HTML report. Each row has a bill for every platform. */
export function rowsOf(
  columns: readonly [Billed, ...Billed[]],
): Pick<ReportPage, 'total' | 'targets' | 'namespaces' | 'workloads'> {
  const [{ report }] = columns;
  const group = (name: string, indexes: readonly number[], target?: string, remark = ''): PageRow => ({
    name,
    location: count(indexes.length, 'workload') + remark,
    targets: target === undefined ? undefined : [target],
    bills: columns.map(({ report: { workloads }, billOf }) => {
      const bill = billOf(indexes.flatMap((index) => workloads[index] ?? []));
      return drawn(bill, describePods(bill.totals));
    }),
  });
  const byTarget = indexesBy(report.workloads, ({ target }) => target);
  const byNamespace = indexesBy(report.workloads, (row) => JSON.stringify([row.target, namespaceOf(row)]));
  return {
    total: spansTargets(report) ? undefined : group('All workloads', [...report.workloads.keys()]),
    targets: (report.targets ?? []).map(({ name, failed, partial }) => {
      const remark = failed ? ', and its render failed' : partial ? ', and a part that was not rendered' : '';
      return group(name, byTarget.get(name)?.indexes ?? [], name, remark);
    }),
    namespaces: [...byNamespace.values()].map(({ first, indexes }) => group(namespaceOf(first), indexes, first.target)),
    workloads: report.workloads.map((workload, index) => ({
      name: titleOf(workload),
      location: placeOf(workload),
      targets: workload.target === undefined ? undefined : [workload.target],
      bills: columns.map((column) => workloadBill(column.report.workloads[index] ?? workload, column)),
    })),
  };
}

export function spansTargets({ targets = [] }: Report): boolean {
  return targets.length > 1;
}

function namespaceOf({ namespace }: WorkloadReport): string {
  return namespace ?? DEFAULT_NAMESPACE;
}

function indexesBy<Key>(
  rows: readonly WorkloadReport[],
  keyOf: (row: WorkloadReport) => Key,
): Map<Key, { first: WorkloadReport; indexes: number[] }> {
  const groups = new Map<Key, { first: WorkloadReport; indexes: number[] }>();
  for (const [index, row] of rows.entries()) {
    const group = groups.get(keyOf(row)) ?? { first: row, indexes: [] };
    group.indexes.push(index);
    groups.set(keyOf(row), group);
  }
  return groups;
}

export function describePods({ pods, uncounted }: Totals): string {
  return count(pods, 'pod') + (uncounted === 0 ? '' : `, ${count(uncounted, 'workload')} not counted`);
}

function workloadBill(row: WorkloadReport, { report, billOf }: Billed): RowBill {
  const bill = billOf([row]);
  const pods = bill.totals.uncounted > 0 ? '?' : bill.totals.pods;
  const size = row.flavor === null ? [] : [`${pods} × ${describeFlavor(row.flavor)}`];
  return drawn(bill, [...size, tableRow({ ...row, findings: [] }, profileOf(report)).at(-1)].join(', '));
}

function drawn({ totals, parts }: Bill, note: string): RowBill {
  if (totals.pods === 0) return { note };
  const figures = (figureOf: (each: Totals) => number): number[] =>
    [...PARTS.map((part) => parts[part]), totals].map((each) => Math.round(figureOf(each) * 1000) / 1000);
  return {
    note,
    cpu: figures(({ cpu }) => cpu),
    memory: figures(({ memoryGiB }) => memoryGiB),
    cost: totals.monthlyCost?.amount ? figures(({ monthlyCost }) => monthlyCost?.amount ?? 0) : undefined,
  };
}
