import { isObject, type JsonObject } from '../util/json';
import type { Path } from '../util/path';
import { FieldReader, peek, peekText } from './field-reader';
import type { ResourceList } from './pod';
import { readResourceList } from './read-resources';

/** What a node reports for a container, or for the pod as a whole. A list is undefined where it reports none. */
export interface Reported {
  /** The requests that the kubelet has admitted. */
  readonly allocated: ResourceList | undefined;
  /** What is in force. */
  readonly actual:
    { readonly requests: ResourceList | undefined; readonly limits: ResourceList | undefined } | undefined;
}

export interface ContainerStatus extends Reported {
  readonly state: 'running' | 'stopped' | undefined;
}

export interface Condition {
  readonly isTrue: boolean;
  readonly reason: string | undefined;
  readonly message: string | undefined;
  readonly since: string | undefined;
  readonly observedGeneration: number | undefined;
}

export interface PodStatus extends Reported {
  /** The pod has ended, and holds nothing on its node. */
  readonly isFinished: boolean;
  readonly qosClass: string | undefined;
  /** By name, the regular containers first. */
  readonly containers: ReadonlyMap<string, ContainerStatus>;
  /** The field that the conditions have replaced. */
  readonly resize: string | undefined;
  readonly pending: Condition | undefined;
  readonly inProgress: Condition | undefined;
  readonly observedGeneration: number | undefined;
}

const STATUS = ['status'];

export function readStatus(pod: JsonObject, outer: FieldReader): PodStatus | undefined {
  if (!isObject(pod.status) || Object.keys(pod.status).length === 0) return undefined;
  const { status } = pod;
  // A status is the cluster's own: its nulls are nobody's slip, and its unknowns have no bearing on the size.
  const reader = new FieldReader(outer.quote);
  const entriesOf = (key: string): [JsonObject, Path][] =>
    reader.list(status[key], [...STATUS, key]).map((item, index) => {
      const path = [...STATUS, key, index];
      return [reader.map(item, path) ?? {}, path];
    });

  const containers = new Map<string, ContainerStatus>();
  for (const [entry, path] of [...entriesOf('containerStatuses'), ...entriesOf('initContainerStatuses')]) {
    const isStopped = (peek(entry, 'state', 'waiting') ?? peek(entry, 'state', 'terminated')) != null;
    const state = peek(entry, 'state', 'running') != null ? 'running' : isStopped ? 'stopped' : undefined;
    containers.set(peekText(entry, 'name') ?? '', { state, ...readReported(entry, path, reader) });
  }
  const conditions = entriesOf('conditions');
  const condition = (type: string): Condition | undefined => {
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

function readReported(entry: JsonObject, path: Path, reader: FieldReader): Reported {
  const listAt = (value: unknown, ...keys: string[]): ResourceList | undefined =>
    value == null ? undefined : readResourceList(value, [...path, ...keys], reader);
  const block = reader.map(entry.resources, [...path, 'resources']);
  return {
    allocated: listAt(entry.allocatedResources, 'allocatedResources'),
    actual: block && {
      requests: listAt(block.requests, 'resources', 'requests'),
      limits: listAt(block.limits, 'resources', 'limits'),
    },
  };
}
