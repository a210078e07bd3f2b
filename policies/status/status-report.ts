import { groupBy } from '../util/group-by';
import type { Cluster } from '../kubernetes/versions';
import type { Figures } from '../report/report';
import type { ReadError } from '../workloads/inventory';
import type { PodEntry, PodState, Scheduler, Urgency } from './pod-status';

export interface Total {
  /** The node or queue. Null for the pods that have none. */
  readonly name: string | null;
  readonly pods: number;
  readonly charge: Figures;
}

/** The deferred resizes on one node. */
export interface RetryQueue {
  readonly node: string | null;
  /** False on a Kubernetes version whose kubelet retries in no fixed order. */
  readonly ordered: boolean;
  /** Each pod as namespace/name, in the order in which they are retried. */
  readonly pods: readonly string[];
}

/** The result of `podfit status`. Its fields are released JSON. */
export interface StatusReport {
  readonly version: 1;
  readonly kubernetesVersion: string;
  readonly scheduler: Scheduler;
  readonly pods: readonly PodEntry[];
  readonly retries: readonly RetryQueue[];
  readonly nodes: readonly Total[];
  /** Present only with YuniKorn. */
  readonly queues?: readonly Total[];
  readonly errors: readonly ReadError[];
}

export function fullName({ namespace, name }: PodEntry): string {
  return namespace === null ? name : `${namespace}/${name}`;
}

export function statusReport(
  states: readonly PodState[],
  scheduler: Scheduler,
  cluster: Cluster,
  errors: readonly ReadError[],
): StatusReport {
  const pods = states.map(({ entry }) => entry);
  const holding = pods.filter(({ finished }) => !finished);
  const deferred = states.flatMap(({ entry, urgency }) => (urgency && !entry.finished ? { entry, urgency } : []));
  const ordered = cluster.can.kubeletOrdersRetries;
  if (ordered) deferred.sort((a, b) => compareUrgency(a.urgency, b.urgency));
  return {
    version: 1,
    kubernetesVersion: cluster.version,
    scheduler,
    pods,
    retries: groupSorted(
      deferred.map(({ entry }) => entry),
      ({ node }) => node,
    ).map(([node, members]) => ({ node, ordered, pods: members.map(fullName) })),
    nodes: totalsBy(holding, ({ node }) => node),
    queues: scheduler === 'yunikorn' ? totalsBy(holding, ({ queue }) => queue ?? null) : undefined,
    errors,
  };
}

/** The kubelet first retries resizes that raise no request, then goes by priority, Guaranteed QoS and longest wait. */
function compareUrgency(a: Urgency, b: Urgency): number {
  return (
    Number(a.raisesRequests) - Number(b.raisesRequests) ||
    b.priority - a.priority ||
    Number(b.isGuaranteed) - Number(a.isGuaranteed) ||
    a.pendingSince - b.pendingSince
  );
}

type KeyOf = (entry: PodEntry) => string | null;

/** Sorts the groups by name, with the unnamed group last. */
function groupSorted(entries: readonly PodEntry[], keyOf: KeyOf): [string | null, PodEntry[]][] {
  return [...groupBy(entries, keyOf)].sort(([a], [b]) => (a === null || (b !== null && a > b) ? 1 : -1));
}

function totalsBy(entries: readonly PodEntry[], keyOf: KeyOf): Total[] {
  return groupSorted(entries, keyOf).map(([name, members]) => {
    const sum = (key: keyof Figures): number => members.reduce((total, { charge }) => total + charge[key], 0);
    return { name, pods: members.length, charge: { cpuMillis: sum('cpuMillis'), memoryBytes: sum('memoryBytes') } };
  });
}
