import { printable } from '../util/printable';
import type { Size } from '../platforms/catalog';
import type { Report, WorkloadReport } from '../report/report';
import { totalsOf, type Prices, type Totals } from '../report/totals';
import { withObstacle } from '../rules/finding';
import type { Mend, Taken } from './mend';

export interface MendedRow extends WorkloadReport {
  /** Present where ways out were taken. The rest of the row describes the workload after them. */
  readonly mended?: { readonly waysOut: readonly Taken[]; readonly flavorBefore: Size | null };
}

export interface MendedReport extends Report {
  readonly workloads: readonly MendedRow[];
  /** Absent where several targets were mended, which may be alternatives. Each of `targets` then has its own. */
  readonly saved?: Saved;
}

/** What the mended workloads are billed less, over all their pods. A figure is negative where they are billed more. */
export interface Saved extends Omit<Totals, 'uncounted'> {
  /** Workloads that had no flavor and now have one. They were never billed, so the figures leave them out. */
  readonly newlySized: number;
}

/** `row` is that of `mend.item`. */
export function withMend(row: WorkloadReport, { item, edits, taken, left, flavorBefore }: Mend): MendedRow {
  const reasonFor = (rule: string): string | undefined => left.find((way) => way.rule === rule)?.reason;
  const findings = row.findings.map((finding) => {
    const reason = reasonFor(finding.rule);
    return reason === undefined ? finding : withObstacle(finding, reason);
  });
  const notes = new Set(
    left.map(({ rule, reason }) => printable(`${item.workload.title} keeps its ${rule}: ${reason}.`)),
  );
  return {
    ...row,
    findings,
    ...(notes.size > 0 && { notes: [...notes, ...(row.notes ?? [])] }),
    ...(taken.length > 0 && { edits, mended: { waysOut: taken, flavorBefore } }),
  };
}

export function withSaved(report: MendedReport, prices: Prices | undefined): MendedReport {
  const rows = report.workloads.filter(({ mended }) => mended);
  const targets = report.targets?.map((target) => {
    const own = rows.filter((row) => row.target === target.name);
    return own.length === 0 ? target : { ...target, saved: savedIn(own, prices) };
  });
  const isOneBill = new Set(rows.map(({ target }) => target)).size <= 1;
  return { ...report, targets, saved: isOneBill ? savedIn(rows, prices) : undefined };
}

function savedIn(rows: readonly MendedRow[], prices: Prices | undefined): Saved {
  const sized = rows.filter(({ mended, flavor }) => mended !== undefined && flavor !== null);
  const billed = sized.filter(({ mended }) => mended?.flavorBefore);
  const before = totalsOf(
    billed.map((row) => ({ ...row, flavor: row.mended?.flavorBefore ?? null })),
    prices,
  );
  const after = totalsOf(billed, prices);
  const less = (from: number, amount: number): number => Math.round((from - amount) * 1e6) / 1e6;
  return {
    pods: after.pods,
    cpu: less(before.cpu, after.cpu),
    memoryGiB: less(before.memoryGiB, after.memoryGiB),
    monthlyCost: before.monthlyCost && {
      ...before.monthlyCost,
      amount: less(before.monthlyCost.amount, after.monthlyCost?.amount ?? 0),
    },
    newlySized: sized.length - billed.length,
  };
}
