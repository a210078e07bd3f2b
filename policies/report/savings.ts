import { describeFlavor } from '../platforms/describe';
import type { FlavorSize } from '../platforms/catalog';
import type { Finding, FindingSuggestion } from '../rules/finding';
import { reservedMemory } from '../rules/reserved-memory';
import type { FleetWorkload } from '../sizing/fleet';
import { countPods, getUsualPods } from '../sizing/totals';
import type { RowSizingLookup } from './row-sizing';
import type { Report, WorkloadReport } from './report';
import { describeCost } from './table';
import { computeTotals, type Prices, type Totals } from './totals';

/** The suggestion that saves the most on one workload. */
export interface Saving {
  readonly workload: WorkloadReport;
  /** The finding, with its `file` filled in. */
  readonly finding: Finding;
  /** The finding's first suggestion that edits the workload. */
  readonly suggestion: FindingSuggestion;
  readonly from: FlavorSize;
  readonly to: FlavorSize;
  /**
   * The saving over all the workload's pods. One amount is negative if the new flavor trades vCPUs for memory or the
   * reverse.
   */
  readonly saved: Totals;
}

export interface Savings {
  /** Sorted with the largest saving first. */
  readonly ranked: readonly Saving[];
  readonly total: Totals;
}

/** Finds the best saving for each workload that the totals count. The number of pods is assumed to stay the same. */
export function findSavings({ workloads }: Report, getRowSizing: RowSizingLookup, prices: Prices | undefined): Savings {
  const ranked = workloads
    .flatMap((workload) => {
      const isCounted = countPods([workload], getUsualPods).shares.length > 0;
      return isCounted ? findWorkloadSavings(workload, getRowSizing, prices).sort(largestFirst).slice(0, 1) : [];
    })
    .sort(largestFirst);
  const differences = ranked.map(({ workload, from, to }) => withFlavorDifference(workload, from, to));
  return { ranked, total: computeTotals(differences, prices) };
}

function findWorkloadSavings(
  workload: WorkloadReport,
  getRowSizing: RowSizingLookup,
  prices: Prices | undefined,
): Saving[] {
  const rowSizing = getRowSizing(workload);
  if (rowSizing === undefined) return [];
  return rowSizing.source.findings.flatMap((finding) => {
    // reserved-memory is common and its suggestion only adds memory, so trying it would waste time.
    const mayHelp = finding.exemption === undefined && finding.rule !== reservedMemory.id;
    const suggestion = mayHelp ? finding.waysOut?.find(({ edits }) => edits.length > 0) : undefined;
    if (suggestion === undefined) return [];
    // podfit's own pin is rewritten when the resources change, so both flavors are computed without it.
    const from = workload.outcome === 'pinned' ? rowSizing.size().fit?.intended : workload.flavor;
    const to = rowSizing.size(suggestion.edits).fit?.intended;
    if (!from || !to || !isCheaper(to, from, prices)) return [];
    const saved = computeTotals([withFlavorDifference(workload, from, to)], prices);
    return { workload, finding: { file: rowSizing.source.file, ...finding }, suggestion, from, to, saved };
  });
}

function isCheaper(to: FlavorSize, from: FlavorSize, prices: Prices | undefined): boolean {
  const [cpu, memory] = [from.cpu - to.cpu, from.memoryGiB - to.memoryGiB];
  const money = prices ? cpu * prices.cpuHour + memory * prices.memoryGiBHour : 0;
  return (money || cpu || memory) > 0;
}

/** Totals are linear, so the total of the difference between two flavors equals the difference between their totals. */
function withFlavorDifference(workload: FleetWorkload, from: FlavorSize, to: FlavorSize): FleetWorkload {
  return { ...workload, flavor: { cpu: from.cpu - to.cpu, memoryGiB: from.memoryGiB - to.memoryGiB } };
}

function largestFirst({ saved: a }: Saving, { saved: b }: Saving): number {
  return (b.monthlyCost?.amount ?? 0) - (a.monthlyCost?.amount ?? 0) || b.cpu - a.cpu || b.memoryGiB - a.memoryGiB;
}

/** Formats a saving as `4 vCPU / 4 GiB`, or as `16 vCPU for 32 GiB more`. */
export function describeSaved({ cpu, memoryGiB }: FlavorSize): string {
  const round = (amount: number): number => Math.round(Math.abs(amount) * 1000) / 1000;
  const [cores, memory] = [`${round(cpu)} vCPU`, `${round(memoryGiB)} GiB`];
  if (cpu < 0) return `${memory} for ${cores} more`;
  if (memoryGiB < 0) return `${cores} for ${memory} more`;
  if (cpu === 0 || memoryGiB === 0) return cpu === 0 ? memory : cores;
  return describeFlavor({ cpu: round(cpu), memoryGiB: round(memoryGiB) });
}

/** Formats a cost as `12.50 USD a month`. Undefined without prices, and for Jobs, which have no monthly cost. */
export function describeMoney({ monthlyCost }: Totals): string | undefined {
  return monthlyCost && monthlyCost.amount !== 0 ? `${describeCost(monthlyCost)} a month` : undefined;
}
