import type { JsonObject } from '../util/json';
import { computeSchedulerRequests } from '../kubernetes/scheduler-requests';
import { defaultPod } from '../kubernetes/defaulting';
import { peek, peekText } from '../kubernetes/field-reader';
import { getAmount, type Pod, type ResourceBlock, type ResourceList } from '../kubernetes/pod';
import { computeQos } from '../kubernetes/qos';
import { formatQuantity, perResource, RESOURCES, type Amounts, type ResourceName } from '../kubernetes/quantity';
import type { PodStatus, ReportedResources } from '../kubernetes/read-status';
import { computeEffectiveRequests, findPeak } from '../kubernetes/requests';
import type { Cluster } from '../kubernetes/versions';
import { toJsonAmounts } from '../report/workload-row';
import type { JsonAmounts } from '../report/report';
import type { ReadableWorkload } from '../workloads/readable-workload';
import { findResizeProgress, type ResizeProgress } from './progress';
import { explainYunikornDifferences, findYunikornQueue, computeYunikornRequests } from './yunikorn';

export type Scheduler = 'kubernetes' | 'yunikorn';

type FormattedResources = Partial<Record<ResourceName, string>>;

/** One container's desired, allocated and actual resources. A field is null if the node does not report it. */
export interface ContainerResources {
  readonly name: string;
  readonly desired: { readonly requests: FormattedResources; readonly limits: FormattedResources };
  readonly allocated: FormattedResources | null;
  readonly actual: { readonly requests: FormattedResources; readonly limits: FormattedResources } | null;
}

export interface PodStatusEntry extends ResizeProgress {
  readonly namespace: string | null;
  readonly name: string;
  readonly node: string | null;
  /** The pod has ended, so it is left out of the totals. */
  readonly finished: boolean;
  /** The effective requests of the whole pod. */
  readonly desired: JsonAmounts;
  readonly allocated: JsonAmounts | null;
  readonly actual: JsonAmounts | null;
  /** The requests that the chosen scheduler counts for the pod. */
  readonly charge: JsonAmounts;
  /** These three are present with YuniKorn: the queue, what Kubernetes would count, and why the two differ. */
  readonly queue?: string | null;
  readonly kubernetesCharge?: JsonAmounts;
  readonly differences?: readonly string[];
  /** The containers, and the pod level if there is one. Present only while a resize is unfinished. */
  readonly containers?: readonly ContainerResources[];
}

/** The values by which a kubelet orders the retries of deferred resizes. */
export interface RetryPriority {
  readonly raisesRequests: boolean;
  readonly priority: number;
  readonly isGuaranteed: boolean;
  readonly pendingSince: number;
}

export interface PodState {
  readonly entry: PodStatusEntry;
  /** Present only for a deferred resize. */
  readonly retryPriority: RetryPriority | undefined;
}

/** Reads one Pod from a cluster for `podfit status`: how far its resize is, and what the scheduler counts for it. */
export function readPodState(
  { object, workload, pod: written }: ReadableWorkload,
  scheduler: Scheduler,
  cluster: Cluster,
): PodState {
  const { status, namespace, name } = workload;
  const pod = defaultPod(written, cluster);
  const progress = findResizeProgress(pod, status, peekNumber(object, 'metadata', 'generation'));
  const desired = computeEffectiveRequests(pod);
  const allocated = status && sumReported(pod, status, (reported) => reported.allocated);
  const actual =
    status && sumReported(pod, status, (reported) => reported.actual && (reported.actual.requests ?? new Map()));
  const charge = computeSchedulerRequests(pod, status, cluster);
  const entry: PodStatusEntry = {
    namespace,
    name,
    node: peekText(object, 'spec', 'nodeName') ?? null,
    ...progress,
    finished: status?.isFinished ?? false,
    desired: toJsonAmounts(desired),
    allocated: allocated ? toJsonAmounts(allocated) : null,
    actual: actual ? toJsonAmounts(actual) : null,
    charge: toJsonAmounts(scheduler === 'yunikorn' ? computeYunikornRequests(pod, status) : charge),
    ...(scheduler === 'yunikorn' && {
      queue: findYunikornQueue(object),
      kubernetesCharge: toJsonAmounts(charge),
      differences: explainYunikornDifferences(pod, status, charge, cluster),
    }),
    ...(status &&
      progress.state !== 'done' &&
      progress.state !== 'unknown' && { containers: listContainerResources(pod, status) }),
  };
  if (progress.state !== 'Deferred') return { entry, retryPriority: undefined };
  const held = allocated ?? actual;
  const retryPriority = {
    raisesRequests: RESOURCES.some((resource) => desired[resource] > (held?.[resource] ?? 0n)),
    priority: peekNumber(object, 'spec', 'priority') ?? 0,
    isGuaranteed: (status?.qosClass ?? computeQos(pod, cluster)) === 'Guaranteed',
    pendingSince: Date.parse(status?.pending?.since ?? '') || Number.MAX_SAFE_INTEGER,
  };
  return { entry, retryPriority };
}

function peekNumber(object: JsonObject, ...keys: string[]): number | undefined {
  const value = peek(object, ...keys);
  return typeof value === 'number' ? value : undefined;
}

/**
 * Sums what the status reports. A container that reports nothing, such as a finished init container, counts with its
 * spec.
 */
function sumReported(
  pod: Pod,
  status: PodStatus,
  getList: (reported: ReportedResources) => ResourceList | undefined,
): Amounts | undefined {
  const getReported = (name: string): ResourceList | undefined => {
    const reported = status.containers.get(name);
    return reported && getList(reported);
  };
  const podLevelList = pod.podLevel && getList(status);
  if (!podLevelList && !pod.containers.some(({ name }) => getReported(name))) return undefined;
  return perResource(
    (resource) =>
      podLevelList?.get(resource) ??
      findPeak(pod.containers, ({ name, requests }) => getAmount(getReported(name) ?? requests, resource)) +
        getAmount(pod.overhead, resource),
  );
}

function formatResources(list: ResourceList | undefined): FormattedResources {
  const formatted: FormattedResources = {};
  for (const resource of RESOURCES)
    if (list?.has(resource)) formatted[resource] = formatQuantity(getAmount(list, resource), resource);
  return formatted;
}

function listContainerResources({ containers, podLevel }: Pod, status: PodStatus): ContainerResources[] {
  const row = (
    { name, requests, limits }: ResourceBlock,
    reported: ReportedResources | undefined,
  ): ContainerResources => ({
    name,
    desired: { requests: formatResources(requests), limits: formatResources(limits) },
    allocated: reported?.allocated ? formatResources(reported.allocated) : null,
    actual: reported?.actual
      ? { requests: formatResources(reported.actual.requests), limits: formatResources(reported.actual.limits) }
      : null,
  });
  return [
    ...containers.map((container) => row(container, status.containers.get(container.name))),
    ...(podLevel ? [row(podLevel, status)] : []),
  ];
}
