import { amountIn, type ResourceList } from '../kubernetes/pod';
import { max, type Quantity } from '../kubernetes/quantity';
import type { PlacedObject } from '../workloads/cluster/copies';
import type { Workload } from '../workloads/workload';
import type { Charge } from './quota-usage';

/** What one workload takes from one ResourceQuota. */
export interface Claim {
  readonly workload: Workload;
  /** The usage of each of its pods. */
  readonly usage: Charge['usage'];
  /** `pods` is the number of replicas, within the autoscaler's bounds. `maxPods` is the autoscaler's maximum. */
  readonly pods: number;
  readonly mostPods: number;
  /** When the pods run. Jobs end, and CronJobs do not have to run at the same time. */
  readonly runs: 'always' | 'once' | 'by-schedule';
  /** Whether a rollout must start a new pod before it may stop an old one. */
  readonly needsRoomToRoll: boolean;
}

/** A quota's `spec.hard`, and its `status.used` if it was read from a cluster. */
export interface Room {
  readonly hard: ResourceList;
  readonly used: ResourceList;
}

export interface Uncounted {
  readonly workload: Workload;
  readonly cause: string;
}

/** One quota, and what all workloads of the run take from it. */
export interface QuotaTally extends Room {
  readonly item: PlacedObject;
  /** There is one list for each root kustomization, because each is deployed separately. */
  readonly claims: readonly (readonly Claim[])[];
  readonly uncounted: readonly Uncounted[];
}

/** A key of `spec.hard` that is too low, with the claims on it, largest first. */
export interface Shortfall {
  readonly key: string;
  readonly hard: Quantity;
  readonly needed: Quantity;
  readonly claims: readonly Claim[];
  /** The part of `needed` that is in `status.used` but belongs to no declared workload. */
  readonly others: Quantity;
}

export function usageOfAll({ usage, pods }: Claim, key: string): Quantity {
  return amountIn(usage, key) * BigInt(pods);
}

function sum(claims: readonly Claim[], key: string): Quantity {
  return claims.reduce((total, claim) => total + usageOfAll(claim, key), 0n);
}

function largestFirst(claims: readonly Claim[], key: string): Claim[] {
  return claims
    .filter((claim) => usageOfAll(claim, key) > 0n)
    .sort((a, b) => Number(usageOfAll(b, key) - usageOfAll(a, key)) || (a.workload.title < b.workload.title ? -1 : 1));
}

/** For each key, `demand` returns the claims that must fit together, and how much other pods already use. */
function shortfalls(room: Room, demand: (key: string) => [claims: readonly Claim[], others?: Quantity]): Shortfall[] {
  const found: Shortfall[] = [];
  for (const [key, hard] of room.hard) {
    const [claims, others = 0n] = demand(key);
    const own = sum(claims, key);
    if (own > 0n && own + others > hard) {
      found.push({ key, hard, needed: own + others, claims: largestFirst(claims, key), others });
    }
  }
  return found;
}

/** Returns the claims that must fit at the same time: all that are not CronJobs, and the largest CronJob. */
function atOnce(claims: readonly Claim[], key: string): readonly Claim[] {
  const scheduled = claims.filter(({ runs }) => runs === 'by-schedule');
  if (scheduled.length < 2) return claims;
  return [...claims.filter(({ runs }) => runs !== 'by-schedule'), ...largestFirst(scheduled, key).slice(0, 1)];
}

/** `status.used` already includes the running pods of the declared workloads, so those are subtracted. */
function usedByOthers(room: Room, claims: readonly Claim[], key: string): Quantity {
  return room.used.has(key) ? max(0n, amountIn(room.used, key) - sum(claims, key)) : 0n;
}

/** Compares the declared pods with `spec.hard`, and ignores `status.used`. */
export function declaredShortfalls(room: Room, claims: readonly Claim[]): Shortfall[] {
  return shortfalls(room, (key) => [atOnce(claims, key)]);
}

/** Finds the shortfalls when every autoscaler is at its maximum and every CronJob is running. */
export function peakShortfalls(room: Room, claims: readonly Claim[]): Shortfall[] {
  if (claims.every(({ pods, mostPods, runs }) => mostPods === pods && runs !== 'by-schedule')) return [];
  const atPeak = claims.map((claim) => ({ ...claim, pods: claim.mostPods }));
  const grows = ({ pods, mostPods, runs }: Claim): boolean => mostPods > pods || runs === 'by-schedule';
  return shortfalls(room, (key) => {
    const steady = claims.filter(({ runs }) => runs !== 'by-schedule');
    const isAffected = claims.some((claim) => grows(claim) && claim.usage.has(key));
    return [isAffected ? atPeak : [], usedByOthers(room, steady, key)];
  });
}

/**
 * For each key, finds the Deployments that have no room for one more pod. `needed` would let any one of them roll out.
 */
export function rolloutShortfalls(room: Room, claims: readonly Claim[]): Shortfall[] {
  const lasting = claims.filter(({ runs }) => runs === 'always');
  return [...room.hard].flatMap(([key, hard]) => {
    const others = usedByOthers(room, lasting, key);
    const held = sum(lasting, key) + others;
    const stalls = (claim: Claim): boolean =>
      claim.needsRoomToRoll && claim.usage.has(key) && held + amountIn(claim.usage, key) > hard;
    const stalled = largestFirst(
      lasting.filter(stalls).map((claim) => ({ ...claim, pods: 1 })),
      key,
    );
    return stalled[0] ? { key, hard, needed: held + usageOfAll(stalled[0], key), claims: stalled, others } : [];
  });
}
