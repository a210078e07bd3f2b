import type { FlavorSize } from '../platforms/catalog';
import type { FleetWorkload } from '../sizing/fleet';
import { countPods, sumShares, getUsualPods } from '../sizing/totals';
import { runsToCompletion } from '../workloads/templates';

export const HOURS_PER_MONTH = 730;

export interface Prices {
  readonly currency?: string;
  readonly cpuHour: number;
  readonly memoryGiBHour: number;
}

export interface Totals extends FlavorSize {
  readonly pods: number;
  /** The number of workloads that run on the platform, but whose flavor or number of pods is unknown. */
  readonly uncounted: number;
  /** Present with `prices`: the cost of running every pod for 730 hours, except those of Jobs and similar kinds. */
  readonly monthlyCost?: { readonly amount: number; readonly currency?: string };
}

/** Sums the flavors of all pods of the workloads, and prices the sum if there are prices. */
export function computeTotals(workloads: readonly FleetWorkload[], prices: Prices | undefined): Totals {
  const { shares, uncounted } = countPods(workloads, getUsualPods);
  const totals = {
    pods: shares.reduce((sum, { pods }) => sum + pods, 0),
    ...sumShares(shares),
    uncounted: uncounted.length,
  };
  if (prices === undefined) return totals;
  // Jobs are left out of the cost, because a manifest does not say how long they run.
  const { cpu, memoryGiB } = sumShares(shares.filter(({ workload }) => !runsToCompletion(workload)));
  const amount = Math.round((cpu * prices.cpuHour + memoryGiB * prices.memoryGiBHour) * HOURS_PER_MONTH * 100) / 100;
  return { ...totals, monthlyCost: { amount, currency: prices.currency } };
}
