import { isObject, type JsonObject } from '../util/json';
import type { Path } from '../util/path';
import { FieldReader, peek, peekText } from './field-reader';
import type { ResourceList } from './pod';
import { readQuantityMap } from './read-resources';

/** What a node reports for a container or for the whole pod. A list is undefined if the node does not report it. */
export interface ReportedResources {
  /** The requests that the kubelet has admitted. */
  readonly allocated: ResourceList | undefined;
  /** The resources that the node has applied. */
  readonly actual:
    { readonly requests: ResourceList | undefined; readonly limits: ResourceList | undefined } | undefined;
}

export interface ContainerStatus extends ReportedResources {
  readonly state: 'running' | 'stopped' | undefined;
}

export interface PodCondition {
  readonly isTrue: boolean;
  readonly reason: string | undefined;
  readonly message: string | undefined;
  readonly since: string | undefined;
  readonly observedGeneration: number | undefined;
}

export interface PodStatus extends ReportedResources {
  /** Whether the pod has ended, and so holds no resources on its node. */
  readonly isFinished: boolean;
  readonly isPending: boolean;
  /** The node that the pod is bound to. It comes from the pod's spec. */
  readonly nodeName: string | undefined;
  readonly qosClass: string | undefined;
  /** The statuses by container name, with the regular containers first. */
  readonly containers: ReadonlyMap<string, ContainerStatus>;
  /** The deprecated `status.resize` field, which the resize conditions have replaced. */
  readonly resize: string | undefined;
  readonly pending: PodCondition | undefined;
  readonly inProgress: PodCondition | undefined;
  readonly observedGeneration: number | undefined;
}

const STATUS = ['status'];

/** Reads the status of a Pod from a cluster. Returns undefined if it has none. */
export function readStatus(pod: JsonObject, outer: FieldReader): PodStatus | undefined {
  if (!isObject(pod.status) || Object.keys(pod.status).length === 0) return undefined;
  const { status } = pod;
  // A separate reader drops the status's nulls and unknowns. The cluster wrote them, and they do not affect the size.
  const reader = new FieldReader(outer.quote);
  const readEntries = (key: string): [JsonObject, Path][] =>
    reader.list(status[key], [...STATUS, key]).map((item, index) => {
      const path = [...STATUS, key, index];
      return [reader.map(item, path) ?? {}, path];
    });

  const containers = new Map<string, ContainerStatus>();
  for (const [entry, path] of [...readEntries('containerStatuses'), ...readEntries('initContainerStatuses')]) {
    const isStopped = (peek(entry, 'state', 'waiting') ?? peek(entry, 'state', 'terminated')) != null;
    const state = peek(entry, 'state', 'running') != null ? 'running' : isStopped ? 'stopped' : undefined;
    containers.set(peekText(entry, 'name') ?? '', { state, ...readReported(entry, path, reader) });
  }
  const conditions = readEntries('conditions');
  const condition = (type: string): PodCondition | undefined => {
    const [entry, path = []] = conditions.find(([each]) => each.type === type) ?? [];
    return (
      entry && {
        isTrue: entry.status !== 'False' && entry.status !== false,
        reason: peekText(entry, 'reason'),
        message: peekText(entry, 'message'),
        since: peekText(entry, 'lastTransitionTime'),
        observedGeneration: reader.count(entry.observedGeneration, [...path, 'observedGeneration']),
      }
    );
  };
  const read: PodStatus = {
    isFinished: status.phase === 'Succeeded' || status.phase === 'Failed',
    isPending: status.phase === 'Pending',
    nodeName: peekText(pod, 'spec', 'nodeName'),
    qosClass: peekText(status, 'qosClass'),
    containers,
    resize: peekText(status, 'resize'),
    pending: condition('PodResizePending'),
    inProgress: condition('PodResizeInProgress'),
    observedGeneration: reader.count(status.observedGeneration, [...STATUS, 'observedGeneration']),
    ...readReported(status, STATUS, reader),
  };
  outer.problems.push(...reader.problems);
  return read;
}

function readReported(entry: JsonObject, path: Path, reader: FieldReader): ReportedResources {
  const readList = (value: unknown, ...keys: string[]): ResourceList | undefined =>
    value == null ? undefined : readQuantityMap(value, [...path, ...keys], reader);
  const block = reader.map(entry.resources, [...path, 'resources']);
  return {
    allocated: readList(entry.allocatedResources, 'allocatedResources'),
    actual: block && {
      requests: readList(block.requests, 'resources', 'requests'),
      limits: readList(block.limits, 'resources', 'limits'),
    },
  };
}
