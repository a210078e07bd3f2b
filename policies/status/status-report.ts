import { groupBy } from '../util/group-by';
import type { Cluster } from '../kubernetes/versions';
import type { JsonAmounts } from '../report/report';
import type { ReadError } from '../workloads/inventory';
import type { PodStatusEntry, PodState, Scheduler, RetryPriority } from './pod-status';

export interface RequestTotal {
  /** The node or queue. Null for the pods that have none. */
  readonly name: string | null;
  readonly pods: number;
  readonly charge: JsonAmounts;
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
  readonly pods: readonly PodStatusEntry[];
  readonly retries: readonly RetryQueue[];
  readonly nodes: readonly RequestTotal[];
  /** Present only with YuniKorn. */
  readonly queues?: readonly RequestTotal[];
  readonly errors: readonly ReadError[];
}

export function formatPodName({ namespace, name }: PodStatusEntry): string {
  return namespace === null ? name : `${namespace}/${name}`;
}

export function buildStatusReport(
  states: readonly PodState[],
  scheduler: Scheduler,
  cluster: Cluster,
  errors: readonly ReadError[],
): StatusReport {
  const pods = states.map(({ entry }) => entry);
  const unfinished = pods.filter(({ finished }) => !finished);
  const deferred = states.flatMap(({ entry, retryPriority }) =>
    retryPriority && !entry.finished ? { entry, retryPriority } : [],
  );
  const ordered = cluster.can.kubeletOrdersRetries;
  if (ordered) deferred.sort((a, b) => compareRetryPriority(a.retryPriority, b.retryPriority));
  return {
    version: 1,
    kubernetesVersion: cluster.version,
    scheduler,
    pods,
    retries: groupSorted(
      deferred.map(({ entry }) => entry),
      ({ node }) => node,
    ).map(([node, members]) => ({ node, ordered, pods: members.map(formatPodName) })),
    nodes: sumByGroup(unfinished, ({ node }) => node),
    queues: scheduler === 'yunikorn' ? sumByGroup(unfinished, ({ queue }) => queue ?? null) : undefined,
    errors,
  };
}

/** The kubelet first retries resizes that raise no request, then goes by priority, Guaranteed QoS and longest wait. */
function compareRetryPriority(a: RetryPriority, b: RetryPriority): number {
  return (
    Number(a.raisesRequests) - Number(b.raisesRequests) ||
    b.priority - a.priority ||
    Number(b.isGuaranteed) - Number(a.isGuaranteed) ||
    a.pendingSince - b.pendingSince
  );
}

type GetKey = (entry: PodStatusEntry) => string | null;

/** Sorts the groups by name, with the unnamed group last. */
function groupSorted(entries: readonly PodStatusEntry[], getKey: GetKey): [string | null, PodStatusEntry[]][] {
  return [...groupBy(entries, getKey)].sort(([a], [b]) => (a === null || (b !== null && a > b) ? 1 : -1));
}

function sumByGroup(entries: readonly PodStatusEntry[], getKey: GetKey): RequestTotal[] {
  return groupSorted(entries, getKey).map(([name, members]) => {
    const sum = (key: keyof JsonAmounts): number => members.reduce((total, { charge }) => total + charge[key], 0);
    return { name, pods: members.length, charge: { cpuMillis: sum('cpuMillis'), memoryBytes: sum('memoryBytes') } };
  });
}
