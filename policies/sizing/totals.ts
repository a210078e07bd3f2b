import type { FlavorSize } from '../platforms/catalog';
import type { FleetWorkload } from './fleet';

/** What one workload adds to a total. */
export interface WorkloadShare {
  readonly workload: FleetWorkload;
  readonly flavor: FlavorSize;
  readonly pods: number;
}

export interface PodCount {
  readonly shares: readonly WorkloadShare[];
  readonly uncounted: readonly FleetWorkload[];
}

/** The manifest's replicas, clamped to the bounds of its autoscaler. */
export function getUsualPods({ replicas, autoscaler }: FleetWorkload): number | null {
  if (replicas === null || autoscaler === undefined) return replicas;
  return Math.min(Math.max(replicas, autoscaler.minReplicas ?? 0), autoscaler.maxReplicas ?? Infinity);
}

export function getMaxPods({ replicas, autoscaler }: FleetWorkload): number | null {
  return autoscaler === undefined ? replicas : autoscaler.maxReplicas;
}

/** Separates the workloads that add to a total from those whose flavor or number of pods is unknown. */
export function countPods(workloads: readonly FleetWorkload[], getPods: typeof getUsualPods): PodCount {
  const shares: WorkloadShare[] = [];
  const uncounted: FleetWorkload[] = [];
  for (const workload of workloads) {
    const pods = getPods(workload);
    if (workload.outcome === 'skipped' || workload.countedWith !== undefined || workload.replaced || pods === 0)
      continue;
    if (workload.flavor === null || pods === null) uncounted.push(workload);
    else shares.push({ workload, flavor: workload.flavor, pods });
  }
  return { shares, uncounted };
}

/** At this scale, both a millionth of a vCPU or GiB and one MiB are whole numbers. */
const SCALE = 1024e6;

/** Sums in whole numbers, so that floating-point error cannot push a total over a budget that it meets exactly. */
export function sumShares(shares: readonly WorkloadShare[]): FlavorSize {
  const sum = (key: keyof FlavorSize): number =>
    shares.reduce((total, { flavor, pods }) => total + Math.round(flavor[key] * SCALE) * pods, 0) / SCALE;
  return { cpu: sum('cpu'), memoryGiB: sum('memoryGiB') };
}
