import type { Size } from '../platforms/catalog';
import type { Member } from './fleet';

/** What one workload adds to a total. */
export interface Share {
  readonly workload: Member;
  readonly flavor: Size;
  readonly pods: number;
}

export interface Count {
  readonly shares: readonly Share[];
  readonly uncounted: readonly Member[];
}

/** The manifest's replicas, clamped to the bounds of its autoscaler. */
export function usualPods({ replicas, autoscaler }: Member): number | null {
  if (replicas === null || autoscaler === undefined) return replicas;
  return Math.min(Math.max(replicas, autoscaler.minReplicas ?? 0), autoscaler.maxReplicas ?? Infinity);
}

export function mostPods({ replicas, autoscaler }: Member): number | null {
  return autoscaler === undefined ? replicas : autoscaler.maxReplicas;
}

/** Separates the workloads that add to a total from those whose flavor or number of pods is unknown. */
export function countPods(workloads: readonly Member[], podsOf: typeof usualPods): Count {
  const shares: Share[] = [];
  const uncounted: Member[] = [];
  for (const workload of workloads) {
    const pods = podsOf(workload);
    if (workload.outcome === 'skipped' || workload.countedWith !== undefined || workload.replaced || pods === 0)
      continue;
    if (workload.flavor === null || pods === null) uncounted.push(workload);
    else shares.push({ workload, flavor: workload.flavor, pods });
  }
  return { shares, uncounted };
}

/** At this scale, both a millionth of a vCPU or GiB and one MiB are whole numbers. */
const PARTS = 1024e6;

/** Sums in whole numbers, so that floating-point error cannot push a total over a budget that it meets exactly. */
export function sumShares(shares: readonly Share[]): Size {
  const sum = (key: keyof Size): number =>
    shares.reduce((total, { flavor, pods }) => total + Math.round(flavor[key] * PARTS) * pods, 0) / PARTS;
  return { cpu: sum('cpu'), memoryGiB: sum('memoryGiB') };
}
