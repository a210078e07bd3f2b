import { printable } from '../util/printable';
import type { FlavorSize } from '../platforms/catalog';
import type { Report, WorkloadReport } from '../report/report';
import { computeTotals, type Prices, type Totals } from '../report/totals';
import { withSkipReason } from '../rules/finding';
import type { AppliedFix, HelmValueEdit, SkippedFix, WorkloadFix } from './workload-fix';

// The report of `podfit fix`. Its field names are released JSON, and this file is the one place that fills them.

export interface FixedWorkloadReport extends WorkloadReport {
  /** Present if suggestions were applied. The rest of the row describes the workload after them. */
  readonly mended?: {
    readonly waysOut: readonly Pick<AppliedFix, 'rule' | 'message'>[];
    readonly flavorBefore: FlavorSize | null;
    readonly helmValues?: readonly HelmValueEdit[];
  };
}

export interface FixReport extends Report {
  readonly workloads: readonly FixedWorkloadReport[];
  /** Absent if several targets were fixed, since they may be alternatives. Each of `targets` then has its own. */
  readonly saved?: SavedTotals;
}

/** How much less the fixed workloads are billed, over all their pods. An amount is negative if they are billed more. */
export interface SavedTotals extends Omit<Totals, 'uncounted'> {
  /** Workloads that had no flavor and now have one. They were never billed, so the amounts leave them out. */
  readonly newlySized: number;
}

/** Adds the result of a fix to the report row of `fix.fixedItem`. The notes call the workload by `title`. */
export function addFixToRow(
  row: FixedWorkloadReport,
  fix: WorkloadFix,
  title = fix.item.workload.title,
): FixedWorkloadReport {
  const { edits, applied, skipped, skippedFlavor, flavorBefore, helmValues } = fix;
  const notes = new Set([
    ...skipped.map(({ rule, message, skipReason, advice }) =>
      printable(`${title} keeps its ${rule}: ${skipReason}. By hand, ${message}.${advice ? ` ${advice}` : ''}`),
    ),
    ...(row.notes ?? []),
  ]);
  if (skippedFlavor) {
    const { skipReason, advice } = skippedFlavor;
    const result = row.mended ? 'gets no flavor annotation' : 'is not edited';
    notes.add(printable(`${title} ${result}: ${skipReason}.${advice === undefined ? '' : ` ${advice}`}`));
  }
  const waysOut = applied.map(({ rule, message }) => ({ rule, message }));
  return {
    ...addSkipReasons(row, skipped),
    ...(notes.size > 0 && { notes: [...notes] }),
    ...(applied.length > 0 && { edits, mended: { waysOut, flavorBefore, ...(helmValues && { helmValues }) } }),
  };
}

/** Takes the mark `[fix]` off the findings whose suggestions are skipped. */
export function addSkipReasons<Row extends WorkloadReport>(
  row: Row,
  skipped: readonly Pick<SkippedFix, 'rule' | 'skipReason'>[],
): Row {
  const findings = row.findings.map((finding) => {
    const skippedFix = skipped.find(({ rule }) => rule === finding.rule);
    return skippedFix ? withSkipReason(finding, skippedFix.skipReason) : finding;
  });
  return { ...row, findings };
}

/** Adds what the applied suggestions save, for each target and, if there is only one bill, for the whole run. */
export function addSavedTotals(report: FixReport, prices: Prices | undefined): FixReport {
  const rows = report.workloads.filter(({ mended }) => mended);
  const targets = report.targets?.map((target) => {
    const own = rows.filter((row) => row.target === target.name);
    return own.length === 0 ? target : { ...target, saved: sumSavings(own, prices) };
  });
  const isOneBill = new Set(rows.map(({ target }) => target)).size <= 1;
  return { ...report, targets, saved: isOneBill ? sumSavings(rows, prices) : undefined };
}

function sumSavings(rows: readonly FixedWorkloadReport[], prices: Prices | undefined): SavedTotals {
  const sized = rows.filter(({ mended, flavor }) => mended !== undefined && flavor !== null);
  const billed = sized.filter(({ mended }) => mended?.flavorBefore);
  const before = computeTotals(
    billed.map((row) => ({ ...row, flavor: row.mended?.flavorBefore ?? null })),
    prices,
  );
  const after = computeTotals(billed, prices);
  const subtract = (from: number, amount: number): number => Math.round((from - amount) * 1e6) / 1e6;
  return {
    pods: after.pods,
    cpu: subtract(before.cpu, after.cpu),
    memoryGiB: subtract(before.memoryGiB, after.memoryGiB),
    monthlyCost: before.monthlyCost && {
      ...before.monthlyCost,
      amount: subtract(before.monthlyCost.amount, after.monthlyCost?.amount ?? 0),
    },
    newlySized: sized.length - billed.length,
  };
}
