import { printable } from '../util/printable';
import type { Size } from '../platforms/catalog';
import type { Report, WorkloadReport } from '../report/report';
import { totalsOf, type Prices, type Totals } from '../report/totals';
import { withObstacle } from '../rules/finding';
import type { AppliedFix, WorkloadFix } from './workload-fix';

// The report of `podfit fix`. Its field names are released JSON, and this file is the one place that fills them.

export interface MendedRow extends WorkloadReport {
  /** Present if suggestions were applied. The rest of the row describes the workload after them. */
  readonly mended?: { readonly waysOut: readonly AppliedFix[]; readonly flavorBefore: Size | null };
}

export interface MendedReport extends Report {
  readonly workloads: readonly MendedRow[];
  /** Absent if several targets were fixed, since they may be alternatives. Each of `targets` then has its own. */
  readonly saved?: Saved;
}

/** How much less the fixed workloads are billed, over all their pods. An amount is negative if they are billed more. */
export interface Saved extends Omit<Totals, 'uncounted'> {
  /** Workloads that had no flavor and now have one. They were never billed, so the amounts leave them out. */
  readonly newlySized: number;
}

/** Adds the result of a fix to the report row of `fix.fixedItem`. The notes call the workload by `title`. */
export function addFixToRow(row: MendedRow, fix: WorkloadFix, title = fix.item.workload.title): MendedRow {
  const { edits, applied, skipped, skippedFlavor, flavorBefore } = fix;
  const findings = row.findings.map((finding) => {
    const skippedFix = skipped.find(({ rule }) => rule === finding.rule);
    return skippedFix ? withObstacle(finding, skippedFix.skipReason) : finding;
  });
  const notes = new Set([
    ...skipped.map(({ rule, skipReason }) => printable(`${title} keeps its ${rule}: ${skipReason}.`)),
    ...(row.notes ?? []),
  ]);
  if (skippedFlavor) {
    const { skipReason, advice } = skippedFlavor;
    notes.add(printable(`${title} is not edited: ${skipReason}.${advice === undefined ? '' : ` ${advice}`}`));
  }
  return {
    ...row,
    findings,
    ...(notes.size > 0 && { notes: [...notes] }),
    ...(applied.length > 0 && { edits, mended: { waysOut: applied, flavorBefore } }),
  };
}

/** Adds what the applied suggestions save, for each target and, if there is only one bill, for the whole run. */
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
