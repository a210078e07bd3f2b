import { applyLimitRangeDefaults, type DefaultConflict } from '../admission/limit-defaults';
import { defaultAtCreate, defaultAtDecode, defaultPod } from '../kubernetes/defaulting';
import { withActualResources } from '../kubernetes/actual-resources';
import { LIST_NAMES, type Container, type ListName, type Pod, type ResourceBlock } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import type { PodStatus } from '../kubernetes/read-status';
import type { Cluster } from '../kubernetes/versions';
import { EMPTY_ADMISSION_CONTEXT, type AdmissionContext } from '../workloads/cluster/admission-context';

/** A running pod and the spec that the user wants for it, both before Kubernetes applies its defaults. */
export interface ResizeRequest {
  readonly before: Pod;
  readonly after: Pod;
  readonly status: PodStatus | undefined;
  readonly admissionContext: AdmissionContext;
  readonly isWindows: boolean;
  readonly isStatic: boolean;
  readonly neverRestarts: boolean;
  /** The changed fields, other than resources, that an ordinary pod update may not change. */
  readonly immutableEdits: readonly string[];
}

/** The request as one version's API server sees it: with defaults applied, and without the changes that it discards. */
export interface Resize extends ResizeRequest {
  readonly cluster: Cluster;
  /** Each container before and after. Empty unless both pods have the same containers in the same order. */
  readonly pairs: readonly (readonly [Container, Container])[];
  /** The request changes the pod-level resources, and this version discards that change. */
  readonly dropsPodLevel: boolean;
  /**
   * The requests and limits that the new spec omits, and for which the namespace's LimitRanges have different defaults.
   */
  readonly conflicts: readonly DefaultConflict[];
}

export function applyServerDefaults(cluster: Cluster, request: ResizeRequest): Resize {
  const { can } = cluster;
  const before = defaultPod(request.before, cluster);
  const keepsOld = !can.resizePodLevel || (request.after.podLevel === undefined && can.resizeKeepsOmittedPodLevel);
  const ranges = can.resizeSubresource ? request.admissionContext : EMPTY_ADMISSION_CONTEXT;
  const { pod, conflicts } = applyLimitRangeDefaults(defaultAtDecode(request.after, cluster), ranges);
  const defaulted = defaultAtCreate(pod, cluster);
  // A resize leaves the rest of the spec unchanged.
  const after = {
    ...before,
    containers: defaulted.containers,
    podLevel: keepsOld ? before.podLevel : defaulted.podLevel,
  };
  const pairs = before.containers.flatMap((old, index): [Container, Container][] => {
    const wanted = after.containers[index];
    return wanted?.name === old.name && (wanted.role === 'regular') === (old.role === 'regular')
      ? [[old, { ...wanted, role: old.role }]]
      : [];
  });
  const isSameSet = pairs.length === before.containers.length && pairs.length === after.containers.length;
  const dropsPodLevel =
    !can.resizePodLevel && diffQuantities(request.before.podLevel, request.after.podLevel).length > 0;
  return { ...request, before, after, cluster, dropsPodLevel, conflicts, pairs: isSameSet ? pairs : [] };
}

/**
 * Returns the resize as the kubelet sees it. While an earlier resize is unfinished, it starts from the actual
 * resources.
 */
export function toKubeletView(resize: Resize): Resize {
  const { status, pairs } = resize;
  if (!status || !(status.pending?.isTrue || status.inProgress?.isTrue || status.resize)) return resize;
  const before = withActualResources(resize.before, status);
  return { ...resize, before, pairs: pairs.map(([old, wanted], index) => [before.containers[index] ?? old, wanted]) };
}

/** A request or limit that differs. Undefined means not set. */
export interface QuantityDifference {
  readonly list: ListName;
  readonly resource: string;
  readonly from: Quantity | undefined;
  readonly to: Quantity | undefined;
}

export function diffQuantities(
  before: ResourceBlock | undefined,
  after: ResourceBlock | undefined,
): QuantityDifference[] {
  const differences: QuantityDifference[] = [];
  for (const list of LIST_NAMES) {
    before?.[list].forEach((from, resource) => {
      const to = after?.[list].get(resource);
      if (from !== to) differences.push({ list, resource, from, to });
    });
    after?.[list].forEach((to, resource) => {
      if (!before?.[list].has(resource)) differences.push({ list, resource, from: undefined, to });
    });
  }
  return differences;
}

export function restartsOnResize({ resizePolicy }: Container, resource: string): boolean {
  return resizePolicy.some((entry) => entry.resourceName === resource && entry.restartPolicy === 'RestartContainer');
}
