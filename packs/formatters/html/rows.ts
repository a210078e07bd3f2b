import { count } from '../../../policies/util/words';
import { describeFlavor } from '../../../policies/platforms/describe';
import type { Bill } from '../../../policies/report/bill';
import { getReportProfile, type Report, type WorkloadReport } from '../../../policies/report/report';
import { formatTableRow } from '../../../policies/report/table';
import type { Totals } from '../../../policies/report/totals';
import { BILL_PARTS } from '../../../policies/sizing/split-bill';
import { DEFAULT_NAMESPACE, formatTitle } from '../../../policies/workloads/identity';
import { formatLocation } from '../text';
import type { ReportPage, PageRow, RowBill } from './model';

/** One platform's report. The reports of all platforms list the same workloads in the same order. */
export interface BilledReport {
  readonly name: string;
  readonly report: Report;
  readonly computeBill: (rows: readonly WorkloadReport[]) => Bill;
}

/** Builds the rows of the HTML report. Each row has a bill for every platform. */
export function buildPageRows(
  columns: readonly [BilledReport, ...BilledReport[]],
): Pick<ReportPage, 'total' | 'targets' | 'namespaces' | 'workloads'> {
  const [{ report }] = columns;
  const group = (name: string, indexes: readonly number[], target?: string, remark = ''): PageRow => ({
    name,
    location: count(indexes.length, 'workload') + remark,
    targets: target === undefined ? undefined : [target],
    bills: columns.map(({ report: { workloads }, computeBill }) => {
      const bill = computeBill(indexes.flatMap((index) => workloads[index] ?? []));
      return toRowBill(bill, describePods(bill.totals));
    }),
  });
  const byTarget = groupIndexes(report.workloads, ({ target }) => target);
  const byNamespace = groupIndexes(report.workloads, (row) => JSON.stringify([row.target, getNamespace(row)]));
  return {
    total: spansTargets(report) ? undefined : group('All workloads', [...report.workloads.keys()]),
    targets: (report.targets ?? []).map(({ name, failed, partial }) => {
      const remark = failed ? ', and its render failed' : partial ? ', and a part that was not rendered' : '';
      return group(name, byTarget.get(name)?.indexes ?? [], name, remark);
    }),
    namespaces: [...byNamespace.values()].map(({ first, indexes }) =>
      group(getNamespace(first), indexes, first.target),
    ),
    workloads: report.workloads.map((workload, index) => ({
      name: formatTitle(workload),
      location: formatLocation(workload),
      targets: workload.target === undefined ? undefined : [workload.target],
      bills: columns.map((column) => buildWorkloadBill(column.report.workloads[index] ?? workload, column)),
    })),
  };
}

export function spansTargets({ targets = [] }: Report): boolean {
  return targets.length > 1;
}

function getNamespace({ namespace }: WorkloadReport): string {
  return namespace ?? DEFAULT_NAMESPACE;
}

function groupIndexes<Key>(
  rows: readonly WorkloadReport[],
  getKey: (row: WorkloadReport) => Key,
): Map<Key, { first: WorkloadReport; indexes: number[] }> {
  const groups = new Map<Key, { first: WorkloadReport; indexes: number[] }>();
  for (const [index, row] of rows.entries()) {
    const group = groups.get(getKey(row)) ?? { first: row, indexes: [] };
    group.indexes.push(index);
    groups.set(getKey(row), group);
  }
  return groups;
}

export function describePods({ pods, uncounted }: Totals): string {
  return count(pods, 'pod') + (uncounted === 0 ? '' : `, ${count(uncounted, 'workload')} not counted`);
}

function buildWorkloadBill(row: WorkloadReport, { report, computeBill }: BilledReport): RowBill {
  const bill = computeBill([row]);
  const pods = bill.totals.uncounted > 0 ? '?' : bill.totals.pods;
  const size = row.flavor === null ? [] : [`${pods} × ${describeFlavor(row.flavor)}`];
  return toRowBill(
    bill,
    [...size, formatTableRow({ ...row, findings: [] }, getReportProfile(report)).at(-1)].join(', '),
  );
}

function toRowBill({ totals, parts }: Bill, note: string): RowBill {
  if (totals.pods === 0) return { note };
  const listAmounts = (getAmount: (each: Totals) => number): number[] =>
    [...BILL_PARTS.map((part) => parts[part]), totals].map((each) => Math.round(getAmount(each) * 1000) / 1000);
  return {
    note,
    cpu: listAmounts(({ cpu }) => cpu),
    memory: listAmounts(({ memoryGiB }) => memoryGiB),
    cost: totals.monthlyCost?.amount ? listAmounts(({ monthlyCost }) => monthlyCost?.amount ?? 0) : undefined,
  };
}
