import { getAmount, type ResourceList } from '../kubernetes/pod';
import { max, type Quantity } from '../kubernetes/quantity';
import type { PlacedClusterObject } from '../workloads/cluster/precedence';
import type { Workload } from '../workloads/workload';
import type { QuotaCharge } from './quota-usage';

/** What one workload takes from one ResourceQuota. */
export interface QuotaClaim {
  readonly workload: Workload;
  /** The usage of each of its pods. */
  readonly usage: QuotaCharge['usage'];
  /** `pods` is the number of replicas, within the autoscaler's bounds. `maxPods` is the autoscaler's maximum. */
  readonly pods: number;
  readonly maxPods: number;
  /** When the pods run. Jobs end, and CronJobs do not have to run at the same time. */
  readonly runs: 'always' | 'once' | 'by-schedule';
  /** Whether a rollout must start a new pod before it may stop an old one. */
  readonly needsRoomToRoll: boolean;
}

/** A quota's `spec.hard`, and its `status.used` if it was read from a cluster. */
export interface QuotaCapacity {
  readonly hard: ResourceList;
  readonly used: ResourceList;
}

export interface UncountedWorkload {
  readonly workload: Workload;
  readonly cause: string;
}

/** One quota, and what all workloads of the run take from it. */
export interface QuotaTally extends QuotaCapacity {
  readonly item: PlacedClusterObject;
  /** There is one list for each root kustomization, because each is deployed separately. */
  readonly claims: readonly (readonly QuotaClaim[])[];
  readonly uncounted: readonly UncountedWorkload[];
}

/** A key of `spec.hard` that is too low, with the claims on it, largest first. */
export interface QuotaShortfall {
  readonly key: string;
  readonly hard: Quantity;
  readonly needed: Quantity;
  readonly claims: readonly QuotaClaim[];
  /** The part of `needed` that is in `status.used` but belongs to no declared workload. */
  readonly others: Quantity;
}

export function getTotalUsage({ usage, pods }: QuotaClaim, key: string): Quantity {
  return getAmount(usage, key) * BigInt(pods);
}

function sumUsage(claims: readonly QuotaClaim[], key: string): Quantity {
  return claims.reduce((total, claim) => total + getTotalUsage(claim, key), 0n);
}

function sortByUsage(claims: readonly QuotaClaim[], key: string): QuotaClaim[] {
  return claims
    .filter((claim) => getTotalUsage(claim, key) > 0n)
    .sort(
      (a, b) => Number(getTotalUsage(b, key) - getTotalUsage(a, key)) || (a.workload.title < b.workload.title ? -1 : 1),
    );
}

/** For each key, `demand` returns the claims that must fit together, and how much other pods already use. */
function findShortfalls(
  capacity: QuotaCapacity,
  demand: (key: string) => [claims: readonly QuotaClaim[], others?: Quantity],
): QuotaShortfall[] {
  const found: QuotaShortfall[] = [];
  for (const [key, hard] of capacity.hard) {
    const [claims, others = 0n] = demand(key);
    const own = sumUsage(claims, key);
    if (own > 0n && own + others > hard) {
      found.push({ key, hard, needed: own + others, claims: sortByUsage(claims, key), others });
    }
  }
  return found;
}

/** Hooks that end run one step of a deploy at a time, so this leaves out all but those of the largest step. */
function withLargestHookStep(claims: readonly QuotaClaim[], key: string): readonly QuotaClaim[] {
  const getSteps = ({ runs, workload }: QuotaClaim): readonly string[] =>
    (runs === 'once' && workload.hook?.steps) || [];
  const hooks = claims.filter((claim) => getSteps(claim).length > 0);
  if (hooks.length < 2) return claims;
  const largest = [...new Set(hooks.flatMap(getSteps))]
    .sort()
    .map((step) => hooks.filter((claim) => getSteps(claim).includes(step)))
    .reduce((a, b) => (sumUsage(b, key) > sumUsage(a, key) ? b : a));
  return [...claims.filter((claim) => getSteps(claim).length === 0), ...largest];
}

/** Returns the claims that must fit at the same time. Of the CronJobs, that is only the largest. */
function selectConcurrent(all: readonly QuotaClaim[], key: string): readonly QuotaClaim[] {
  const claims = withLargestHookStep(all, key);
  const scheduled = claims.filter(({ runs }) => runs === 'by-schedule');
  if (scheduled.length < 2) return claims;
  return [...claims.filter(({ runs }) => runs !== 'by-schedule'), ...sortByUsage(scheduled, key).slice(0, 1)];
}

/** `status.used` already includes the running pods of the declared workloads, so those are subtracted. */
function getUsageByOthers(capacity: QuotaCapacity, claims: readonly QuotaClaim[], key: string): Quantity {
  return capacity.used.has(key) ? max(0n, getAmount(capacity.used, key) - sumUsage(claims, key)) : 0n;
}

/** Compares the declared pods with `spec.hard`, and ignores `status.used`. */
export function findDeclaredShortfalls(capacity: QuotaCapacity, claims: readonly QuotaClaim[]): QuotaShortfall[] {
  return findShortfalls(capacity, (key) => [selectConcurrent(claims, key)]);
}

/** Finds the shortfalls when every autoscaler is at its maximum and every CronJob is running. */
export function findPeakShortfalls(capacity: QuotaCapacity, claims: readonly QuotaClaim[]): QuotaShortfall[] {
  if (claims.every(({ pods, maxPods, runs }) => maxPods === pods && runs !== 'by-schedule')) return [];
  const atPeak = claims.map((claim) => ({ ...claim, pods: claim.maxPods }));
  const grows = ({ pods, maxPods, runs }: QuotaClaim): boolean => maxPods > pods || runs === 'by-schedule';
  return findShortfalls(capacity, (key) => {
    const steady = claims.filter(({ runs }) => runs !== 'by-schedule');
    const isAffected = claims.some((claim) => grows(claim) && claim.usage.has(key));
    return [isAffected ? withLargestHookStep(atPeak, key) : [], getUsageByOthers(capacity, steady, key)];
  });
}

/**
 * For each key, finds the Deployments that have no room for one more pod. `needed` would let any one of them roll out.
 */
export function findRolloutShortfalls(capacity: QuotaCapacity, claims: readonly QuotaClaim[]): QuotaShortfall[] {
  const longRunning = claims.filter(({ runs }) => runs === 'always');
  return [...capacity.hard].flatMap(([key, hard]) => {
    const others = getUsageByOthers(capacity, longRunning, key);
    const held = sumUsage(longRunning, key) + others;
    const stalls = (claim: QuotaClaim): boolean =>
      claim.needsRoomToRoll && claim.usage.has(key) && held + getAmount(claim.usage, key) > hard;
    const stalled = sortByUsage(
      longRunning.filter(stalls).map((claim) => ({ ...claim, pods: 1 })),
      key,
    );
    return stalled[0] ? { key, hard, needed: held + getTotalUsage(stalled[0], key), claims: stalled, others } : [];
  });
}
