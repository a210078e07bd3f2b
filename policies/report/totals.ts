import type { Size } from '../platforms/catalog';
import type { Member } from '../sizing/fleet';
import { countPods, sumShares, usualPods } from '../sizing/totals';
import { runsToAnEnd } from '../workloads/templates';

export const HOURS_A_MONTH = 730;

export interface Prices {
  readonly currency?: string;
  readonly cpuHour: number;
  readonly memoryGiBHour: number;
}

export interface Totals extends Size {
  readonly pods: number;
  /** Workloads for the platform whose flavor or number of pods is not known. */
  readonly uncounted: number;
  /** With `prices`: 730 hours of every pod but those of Jobs and the like. */
  readonly monthlyCost?: { readonly amount: number; readonly currency?: string };
}

export function totalsOf(workloads: readonly Member[], prices: Prices | undefined): Totals {
  const { shares, uncounted } = countPods(workloads, usualPods);
  const totals = {
    pods: shares.reduce((sum, { pods }) => sum + pods, 0),
    ...sumShares(shares),
    uncounted: uncounted.length,
  };
  if (prices === undefined) return totals;
  // A manifest does not say how long a Job runs.
  const { cpu, memoryGiB } = sumShares(shares.filter(({ workload }) => !runsToAnEnd(workload)));
  const amount = Math.round((cpu * prices.cpuHour + memoryGiB * prices.memoryGiBHour) * HOURS_A_MONTH * 100) / 100;
  return { ...totals, monthlyCost: { amount, currency: prices.currency } };
}
