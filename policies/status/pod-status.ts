import type { JsonObject } from '../util/json';
import { schedulerCharge } from '../kubernetes/charge';
import { defaultPod } from '../kubernetes/defaulting';
import { peek, peekText } from '../kubernetes/field-reader';
import { amountIn, type Pod, type Requirements, type ResourceList } from '../kubernetes/pod';
import { qosOf } from '../kubernetes/qos';
import { formatQuantity, perResource, RESOURCES, type Amounts, type Resource } from '../kubernetes/quantity';
import type { PodStatus, Reported } from '../kubernetes/read-status';
import { effectiveRequests, peakOf } from '../kubernetes/requests';
import type { Cluster } from '../kubernetes/versions';
import { figuresOf } from '../report/entry';
import type { Figures } from '../report/report';
import type { Subject } from '../workloads/subject';
import { progressOf, type Progress } from './progress';
import { differencesFromKubernetes, queueOf, yunikornCharge } from './yunikorn';

export type Scheduler = 'kubernetes' | 'yunikorn';

type Spelt = Partial<Record<Resource, string>>;

/** One container's desired, allocated and actual resources. A field is null if the node does not report it. */
export interface SideBySide {
  readonly name: string;
  readonly desired: { readonly requests: Spelt; readonly limits: Spelt };
  readonly allocated: Spelt | null;
  readonly actual: { readonly requests: Spelt; readonly limits: Spelt } | null;
}

export interface PodEntry extends Progress {
  readonly namespace: string | null;
  readonly name: string;
  readonly node: string | null;
  /** The pod has ended, so it is left out of the totals. */
  readonly finished: boolean;
  /** The effective requests of the whole pod. */
  readonly desired: Figures;
  readonly allocated: Figures | null;
  readonly actual: Figures | null;
  /** The requests that the chosen scheduler counts for the pod. */
  readonly charge: Figures;
  /** These three are present with YuniKorn: the queue, what Kubernetes would count, and why the two differ. */
  readonly queue?: string | null;
  readonly kubernetesCharge?: Figures;
  readonly differences?: readonly string[];
  /** The containers, and the pod level if there is one. Present only while a resize is unfinished. */
  readonly containers?: readonly SideBySide[];
}

/** The values by which a kubelet orders the retries of deferred resizes. */
export interface Urgency {
  readonly raisesRequests: boolean;
  readonly priority: number;
  readonly isGuaranteed: boolean;
  readonly pendingSince: number;
}

export interface PodState {
  readonly entry: PodEntry;
  /** Present only for a deferred resize. */
  readonly urgency: Urgency | undefined;
}

/** Reads one Pod from a cluster for `podfit status`: how far its resize is, and what the scheduler counts for it. */
export function stateOf({ object, workload, pod: written }: Subject, scheduler: Scheduler, cluster: Cluster): PodState {
  const { status, namespace, name } = workload;
  const pod = defaultPod(written, cluster);
  const progress = progressOf(pod, status, numberAt(object, 'metadata', 'generation'));
  const desired = effectiveRequests(pod);
  const allocated = status && totalOf(pod, status, (reported) => reported.allocated);
  const actual =
    status && totalOf(pod, status, (reported) => reported.actual && (reported.actual.requests ?? new Map()));
  const charge = schedulerCharge(pod, status, cluster);
  const entry: PodEntry = {
    namespace,
    name,
    node: peekText(object, 'spec', 'nodeName') ?? null,
    ...progress,
    finished: status?.isFinished ?? false,
    desired: figuresOf(desired),
    allocated: allocated ? figuresOf(allocated) : null,
    actual: actual ? figuresOf(actual) : null,
    charge: figuresOf(scheduler === 'yunikorn' ? yunikornCharge(pod, status) : charge),
    ...(scheduler === 'yunikorn' && {
      queue: queueOf(object),
      kubernetesCharge: figuresOf(charge),
      differences: differencesFromKubernetes(pod, status, charge, cluster),
    }),
    ...(status && progress.state !== 'done' && progress.state !== 'unknown' && { containers: sideBySide(pod, status) }),
  };
  if (progress.state !== 'Deferred') return { entry, urgency: undefined };
  const held = allocated ?? actual;
  const urgency = {
    raisesRequests: RESOURCES.some((resource) => desired[resource] > (held?.[resource] ?? 0n)),
    priority: numberAt(object, 'spec', 'priority') ?? 0,
    isGuaranteed: (status?.qosClass ?? qosOf(pod, cluster)) === 'Guaranteed',
    pendingSince: Date.parse(status?.pending?.since ?? '') || Number.MAX_SAFE_INTEGER,
  };
  return { entry, urgency };
}

function numberAt(object: JsonObject, ...keys: string[]): number | undefined {
  const value = peek(object, ...keys);
  return typeof value === 'number' ? value : undefined;
}

/**
 * Sums what the status reports. A container that reports nothing, such as a finished init container, counts with its
 * spec.
 */
function totalOf(
  pod: Pod,
  status: PodStatus,
  listOf: (reported: Reported) => ResourceList | undefined,
): Amounts | undefined {
  const reportedFor = (name: string): ResourceList | undefined => {
    const reported = status.containers.get(name);
    return reported && listOf(reported);
  };
  const ofPod = pod.podLevel && listOf(status);
  if (!ofPod && !pod.containers.some(({ name }) => reportedFor(name))) return undefined;
  return perResource(
    (resource) =>
      ofPod?.get(resource) ??
      peakOf(pod.containers, ({ name, requests }) => amountIn(reportedFor(name) ?? requests, resource)) +
        amountIn(pod.overhead, resource),
  );
}

function spell(list: ResourceList | undefined): Spelt {
  const spelt: Spelt = {};
  for (const resource of RESOURCES)
    if (list?.has(resource)) spelt[resource] = formatQuantity(amountIn(list, resource), resource);
  return spelt;
}

function sideBySide({ containers, podLevel }: Pod, status: PodStatus): SideBySide[] {
  const row = ({ name, requests, limits }: Requirements, reported: Reported | undefined): SideBySide => ({
    name,
    desired: { requests: spell(requests), limits: spell(limits) },
    allocated: reported?.allocated ? spell(reported.allocated) : null,
    actual: reported?.actual
      ? { requests: spell(reported.actual.requests), limits: spell(reported.actual.limits) }
      : null,
  });
  return [
    ...containers.map((container) => row(container, status.containers.get(container.name))),
    ...(podLevel ? [row(podLevel, status)] : []),
  ];
}
