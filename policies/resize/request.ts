import { applyDefaults, type Conflict } from '../admission/limit-defaults';
import { defaultAtCreate, defaultAtDecode, defaultPod } from '../kubernetes/defaulting';
import { podInForce } from '../kubernetes/in-force';
import { LIST_NAMES, type Container, type ListName, type Pod, type Requirements } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import type { PodStatus } from '../kubernetes/read-status';
import type { Cluster } from '../kubernetes/versions';
import { NO_SURROUNDINGS, type Surroundings } from '../workloads/cluster/surroundings';

/** A running pod and the spec that the user wants for it, both before Kubernetes applies its defaults. */
export interface Request {
  readonly before: Pod;
  readonly after: Pod;
  readonly status: PodStatus | undefined;
  readonly surroundings: Surroundings;
  readonly isWindows: boolean;
  readonly isStatic: boolean;
  readonly neverRestarts: boolean;
  /** The changed fields, other than resources, that an ordinary pod update may not change. */
  readonly frozenEdits: readonly string[];
}

/** The request as one version's API server sees it: with defaults applied, and without the changes that it discards. */
export interface Resize extends Request {
  readonly cluster: Cluster;
  /** Each container before and after. Empty unless both pods have the same containers in the same order. */
  readonly pairs: readonly (readonly [Container, Container])[];
  /** The request changes the pod-level resources, and this version discards that change. */
  readonly dropsPodLevel: boolean;
  /**
   * The requests and limits that the new spec omits, and for which the namespace's LimitRanges have different defaults.
   */
  readonly conflicts: readonly Conflict[];
}

export function resizeIn(cluster: Cluster, request: Request): Resize {
  const { can } = cluster;
  const before = defaultPod(request.before, cluster);
  const keepsOld = !can.resizePodLevel || (request.after.podLevel === undefined && can.resizeKeepsOmittedPodLevel);
  const ranges = can.resizeSubresource ? request.surroundings : NO_SURROUNDINGS;
  const { pod, conflicts } = applyDefaults(defaultAtDecode(request.after, cluster), ranges);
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
    !can.resizePodLevel && differencesOf(request.before.podLevel, request.after.podLevel).length > 0;
  return { ...request, before, after, cluster, dropsPodLevel, conflicts, pairs: isSameSet ? pairs : [] };
}

/**
 * Returns the resize as the kubelet sees it. While an earlier resize is unfinished, it starts from the actual
 * resources.
 */
export function onNode(resize: Resize): Resize {
  const { status, pairs } = resize;
  if (!status || !(status.pending?.isTrue || status.inProgress?.isTrue || status.resize)) return resize;
  const before = podInForce(resize.before, status);
  return { ...resize, before, pairs: pairs.map(([old, wanted], index) => [before.containers[index] ?? old, wanted]) };
}

/** A request or limit that differs. Undefined means not set. */
export interface Difference {
  readonly list: ListName;
  readonly resource: string;
  readonly from: Quantity | undefined;
  readonly to: Quantity | undefined;
}

export function differencesOf(before: Requirements | undefined, after: Requirements | undefined): Difference[] {
  const differences: Difference[] = [];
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

export function restartsFor({ resizePolicy }: Container, resource: string): boolean {
  return resizePolicy.some((entry) => entry.resourceName === resource && entry.restartPolicy === 'RestartContainer');
}
