import { amountIn, type ResourceList } from '../kubernetes/pod';
import { max, type Quantity } from '../kubernetes/quantity';
import type { PlacedObject } from '../workloads/cluster/copies';
import type { Workload } from '../workloads/workload';
import type { Charge } from './quota-usage';

/** What one workload asks of one quota. */
export interface Claim {
  readonly workload: Workload;
  /** For each of its pods. */
  readonly usage: Charge['usage'];
  /** Its replicas within its autoscaler's bounds, and that autoscaler's maximum. */
  readonly pods: number;
  readonly mostPods: number;
  /** Jobs end, and CronJobs need not run together. */
  readonly runs: 'always' | 'once' | 'by-schedule';
  /** A rollout starts a new pod before it may stop an old one. */
  readonly needsRoomToRoll: boolean;
}

/** What a quota allows, and what a dump of it shows as taken. */
export interface Room {
  readonly hard: ResourceList;
  readonly used: ResourceList;
}

export interface Uncounted {
  readonly workload: Workload;
  readonly cause: string;
}

/** One quota, and what a run asks of it. */
export interface QuotaTally extends Room {
  readonly item: PlacedObject;
  /** A list for each root kustomization, since each is deployed by itself. */
  readonly claims: readonly (readonly Claim[])[];
  readonly uncounted: readonly Uncounted[];
}

/** A key of `spec.hard` that is too low, with the claims that take from it, largest first. */
export interface Shortfall {
  readonly key: string;
  readonly hard: Quantity;
  readonly needed: Quantity;
  readonly claims: readonly Claim[];
  /** The part of `needed` that `status.used` shows beyond what is declared. */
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

/** `demand` gives the claims that must fit together under one key, and what else that key must hold. */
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

/** All but the CronJobs, and the largest of those. */
function atOnce(claims: readonly Claim[], key: string): readonly Claim[] {
  const scheduled = claims.filter(({ runs }) => runs === 'by-schedule');
  if (scheduled.length < 2) return claims;
  return [...claims.filter(({ runs }) => runs !== 'by-schedule'), ...largestFirst(scheduled, key).slice(0, 1)];
}

/** `status.used` already holds the running copies of the declared pods. */
function usedByOthers(room: Room, claims: readonly Claim[], key: string): Quantity {
  return room.used.has(key) ? max(0n, amountIn(room.used, key) - sum(claims, key)) : 0n;
}

/** The declared pods, against `hard` alone. */
export function declaredShortfalls(room: Room, claims: readonly Claim[]): Shortfall[] {
  return shortfalls(room, (key) => [atOnce(claims, key)]);
}

/** With every autoscaler at its maximum and every CronJob running. */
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

/** For each key, the Deployments whose next pod finds no room. `needed` would let any one of them roll. */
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
