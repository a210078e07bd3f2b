import { groupOf } from '../workloads/kinds';
import type { Prices } from '../settings/settings';
import type { Size, Totals, WorkloadReport } from '../report/report';

export const HOURS_A_MONTH = 730;

/** A workload's part of a total. */
export interface Share {
  readonly workload: WorkloadReport;
  readonly flavor: Size;
  readonly pods: number;
}

export interface Count {
  readonly shares: readonly Share[];
  readonly uncounted: readonly WorkloadReport[];
}

/** The manifest's replicas, brought within the bounds of its autoscaler. */
export function usualPods({ replicas, autoscaler }: WorkloadReport): number | null {
  if (replicas === null || autoscaler === undefined) return replicas;
  return Math.min(Math.max(replicas, autoscaler.minReplicas ?? 0), autoscaler.maxReplicas ?? Infinity);
}

export function mostPods({ replicas, autoscaler }: WorkloadReport): number | null {
  return autoscaler === undefined ? replicas : autoscaler.maxReplicas;
}

export function countPods(workloads: readonly WorkloadReport[], podsOf: typeof usualPods): Count {
  const shares: Share[] = [];
  const uncounted: WorkloadReport[] = [];
  for (const workload of workloads) {
    const pods = podsOf(workload);
    if (workload.outcome === 'skipped' || workload.countedWith !== undefined || workload.replaced || pods === 0)
      continue;
    if (workload.flavor === null || pods === null) uncounted.push(workload);
    else shares.push({ workload, flavor: workload.flavor, pods });
  }
  return { shares, uncounted };
}

/** Sums in whole millionths, so that a budget that is met exactly is not exceeded by rounding. */
export function sumShares(shares: readonly Share[]): Size {
  const sum = (key: keyof Size): number =>
    shares.reduce((total, { flavor, pods }) => total + Math.round(flavor[key] * 1e6) * pods, 0) / 1e6;
  return { cpu: sum('cpu'), memoryGiB: sum('memoryGiB') };
}

export function totalsOf(workloads: readonly WorkloadReport[], prices: Prices | undefined): Totals {
  const { shares, uncounted } = countPods(workloads, usualPods);
  const totals = {
    pods: shares.reduce((sum, { pods }) => sum + pods, 0),
    ...sumShares(shares),
    uncounted: uncounted.length,
  };
  if (prices === undefined) return totals;
  // A manifest does not say how long a Job runs.
  const { cpu, memoryGiB } = sumShares(shares.filter(({ workload }) => groupOf(workload.apiVersion) !== 'batch'));
  const amount = Math.round((cpu * prices.cpuHour + memoryGiB * prices.memoryGiBHour) * HOURS_A_MONTH * 100) / 100;
  return { ...totals, monthlyCost: { amount, currency: prices.currency } };
}
