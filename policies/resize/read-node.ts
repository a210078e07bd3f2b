import type { AdmissionOptions } from '../admission/admit';
import { InputError } from '../util/input-error';
import { isList, isObject } from '../util/json';
import { computeSchedulerRequests } from '../kubernetes/scheduler-requests';
import { defaultPod } from '../kubernetes/defaulting';
import { FieldReader, peek, peekText } from '../kubernetes/field-reader';
import { getAmount } from '../kubernetes/pod';
import { perResource, RESOURCES } from '../kubernetes/quantity';
import { readQuantityMap } from '../kubernetes/read-resources';
import { DEFAULT_NAMESPACE } from '../workloads/identity';
import type { ReadOptions } from '../workloads/read-workload';
import { requireWorkloads, type ReadableWorkload } from '../workloads/readable-workload';
import type { ClusterNode } from './node-fit';

function findNodes(value: unknown): unknown[] {
  if (isList(value)) return value.flatMap(findNodes);
  if (isObject(value) && isList(value.items)) return value.kind === 'NodeList' ? value.items : findNodes(value.items);
  return peek(value, 'kind') === 'Node' ? [value] : [];
}

/** Picks the pod's node from one Node or a list of them, and sums the requests of the other pods on it. */
export function readNode(
  nodes: unknown,
  pods: unknown,
  resized: ReadableWorkload,
  options: ReadOptions & AdmissionOptions,
): ClusterNode {
  const bound = peekText(resized.object, 'spec', 'nodeName');
  const candidates = findNodes(nodes).filter(
    (each) => bound === undefined || peekText(each, 'metadata', 'name') === bound,
  );
  if (candidates.length !== 1) {
    throw new InputError(
      `The node must be one Node${bound === undefined ? '' : ` named ${bound}, where the pod runs`}, but the input has ${candidates.length}.`,
    );
  }
  const [node] = candidates;
  const name = peekText(node, 'metadata', 'name') ?? '(unnamed)';
  const reader = new FieldReader();
  // Kubernetes defaults `allocatable` to `capacity`.
  const key =
    peek(node, 'status', 'allocatable') == null && peek(node, 'status', 'capacity') != null
      ? 'capacity'
      : 'allocatable';
  const allocatable = readQuantityMap(peek(node, 'status', key), ['status', key], reader);
  if (!RESOURCES.every((resource) => allocatable.has(resource)))
    reader.problem(['status', key], 'must give cpu and memory.');
  if (reader.problems[0]) throw new InputError(`Node ${name}: ${reader.problems[0].message}`);

  const charges = requireWorkloads(pods, 'The other pods', options)
    .filter((other) => isOtherPodOnNode(other, name, resized))
    .map(({ pod, workload }) =>
      computeSchedulerRequests(defaultPod(pod, options.cluster), workload.status, options.cluster),
    );
  const features = peek(node, 'status', 'declaredFeatures');
  return {
    name,
    allocatable: perResource((resource) => getAmount(allocatable, resource)),
    used: perResource((resource) => charges.reduce((sum, charge) => sum + charge[resource], 0n)),
    os:
      peekText(node, 'metadata', 'labels', 'kubernetes.io/os') ??
      peekText(node, 'status', 'nodeInfo', 'operatingSystem'),
    runtime: peekText(node, 'status', 'nodeInfo', 'containerRuntimeVersion'),
    declaredFeatures: isList(features) ? features.map(String) : undefined,
  };
}

function isOtherPodOnNode(
  { object, workload }: ReadableWorkload,
  node: string,
  { workload: resized }: ReadableWorkload,
): boolean {
  if (workload.shape.copies !== 'one')
    throw new InputError(`The other pods must be Pods, but include ${workload.title}.`);
  const isSelf =
    workload.name === resized.name &&
    (workload.namespace ?? DEFAULT_NAMESPACE) === (resized.namespace ?? DEFAULT_NAMESPACE);
  // A Pod without a nodeName is assumed to be on this node, since the user listed it, unless it is still Pending.
  const nodeName =
    peekText(object, 'spec', 'nodeName') ?? (peek(object, 'status', 'phase') === 'Pending' ? undefined : node);
  return !isSelf && nodeName === node && workload.status?.isFinished !== true;
}
