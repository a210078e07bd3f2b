import type { Cluster } from '../kubernetes/versions';
import type { Figures } from '../report/report';
import type { ReadError } from '../workloads/inventory';
import type { PodEntry, PodState, Scheduler, Urgency } from './pod-status';

export interface Total {
  /** Null for the pods that have no node, or no queue. */
  readonly name: string | null;
  readonly pods: number;
  readonly charge: Figures;
}

export interface RetryQueue {
  readonly node: string | null;
  /** False on a version whose kubelet retries in no set order. */
  readonly ordered: boolean;
  /** As namespace/name, the first to be retried first. */
  readonly pods: readonly string[];
}

export interface StatusReport {
  readonly version: 1;
  readonly kubernetesVersion: string;
  readonly scheduler: Scheduler;
  readonly pods: readonly PodEntry[];
  readonly retries: readonly RetryQueue[];
  readonly nodes: readonly Total[];
  /** Only with YuniKorn. */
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
    retries: groupBy(
      deferred.map(({ entry }) => entry),
      ({ node }) => node,
    ).map(([node, members]) => ({ node, ordered, pods: members.map(fullName) })),
    nodes: totalsBy(holding, ({ node }) => node),
    queues: scheduler === 'yunikorn' ? totalsBy(holding, ({ queue }) => queue ?? null) : undefined,
    errors,
  };
}

/** Resizes that raise no request, then higher priority, then Guaranteed pods, then the longest pending. */
function compareUrgency(a: Urgency, b: Urgency): number {
  return (
    Number(a.raisesRequests) - Number(b.raisesRequests) ||
    b.priority - a.priority ||
    Number(b.isGuaranteed) - Number(a.isGuaranteed) ||
    a.pendingSince - b.pendingSince
  );
}

type KeyOf = (entry: PodEntry) => string | null;

function groupBy(entries: readonly PodEntry[], keyOf: KeyOf): [string | null, PodEntry[]][] {
  const groups = new Map<string | null, PodEntry[]>();
  for (const entry of entries) {
    const group = groups.get(keyOf(entry));
    if (group) group.push(entry);
    else groups.set(keyOf(entry), [entry]);
  }
  return [...groups].sort(([a], [b]) => (a === null || (b !== null && a > b) ? 1 : -1));
}

function totalsBy(entries: readonly PodEntry[], keyOf: KeyOf): Total[] {
  return groupBy(entries, keyOf).map(([name, members]) => {
    const sum = (key: keyof Figures): number => members.reduce((total, { charge }) => total + charge[key], 0);
    return { name, pods: members.length, charge: { cpuMillis: sum('cpuMillis'), memoryBytes: sum('memoryBytes') } };
  });
}
