import type { Path } from '../util/path';
import type { NodeRequirements } from './node-requirements';
import type { QuantityKey, Injection, InjectedQuantity } from './injection';
import type { StatedHeap } from './heap';
import type { Quantity } from './quantity';

export type ResourceList = ReadonlyMap<string, Quantity>;
export type ListName = 'requests' | 'limits';
export const LIST_NAMES: readonly ListName[] = ['requests', 'limits'];

/** A `resources` block, of a container or of the pod. */
export interface ResourceBlock {
  /** The container's name, or `pod level`. */
  readonly name: string;
  /** The path of the container, or of the pod's spec, that has the block. */
  readonly path: Path;
  readonly requests: ResourceList;
  readonly limits: ResourceList;
  readonly hasClaims: boolean;
  /** The block as written in the manifest. It is set only if defaulting added to the block. */
  readonly written?: ResourceBlock;
  /** The requests and limits that a LimitRange supplied. */
  readonly given?: readonly LimitRangeDefault[];
  /** The requests and limits that an injector or a controller supplied. */
  readonly injection?: Injection;
  /** If a platform or a VerticalPodAutoscaler changed the block, these are its name and the block before that. */
  readonly adjustedBy?: string;
  readonly unadjusted?: ResourceBlock;
}

/** A request or limit that a LimitRange filled in. */
export interface LimitRangeDefault {
  readonly list: ListName;
  readonly resource: string;
  /** The LimitRange's title for messages, such as `LimitRange shop/limits`. */
  readonly by: string;
}

/** Where a request or limit of an admitted pod comes from. `containers` occurs only at pod level. */
export type QuantityOrigin =
  | { readonly from: 'manifest' | 'limit' | 'containers' }
  | { readonly from: 'limit-range' | 'platform'; readonly by: string }
  | { readonly from: 'injector'; readonly by: string; readonly source: InjectedQuantity['source'] };

export interface ResizePolicy {
  readonly resourceName: string;
  readonly restartPolicy: string;
}

export interface Container extends ResourceBlock {
  /** A sidecar is an init container with `restartPolicy: Always`. */
  readonly role: 'regular' | 'sidecar' | 'init';
  readonly resizePolicy: readonly ResizePolicy[];
  /** Whether it is added after the pod is submitted, so that the manifest does not list it. */
  readonly isInjected: boolean;
  readonly heap?: StatedHeap;
  /** The Linux capabilities that an injector gives it. Those in the manifest are in the pod's `demands`. */
  readonly injectedCapabilities?: readonly string[];
  /** The target that a VerticalPodAutoscaler recommends for it. */
  readonly recommended?: ResourceList;
  /** The resources that an active VerticalPodAutoscaler sets. */
  readonly autoscaled?: readonly string[];
}

/** The fields that decide a pod's overhead and which quotas apply. A class is null while its name is unknown. */
export interface PodTraits {
  readonly runtimeClass?: string | null;
  readonly priorityClass?: string | null;
  /** Whether the spec has an `overhead` field, even an empty one. */
  readonly statesOverhead?: boolean;
  readonly hasDeadline?: boolean;
  readonly hasCrossNamespaceAffinity?: boolean;
}

/** The part of a pod's spec that affects its size. */
export interface Pod {
  readonly path: Path;
  /** The containers in starting order: init containers and sidecars, then the regular ones. */
  readonly containers: readonly Container[];
  readonly podLevel: ResourceBlock | undefined;
  readonly overhead: ResourceList;
  /** The RuntimeClass that set the overhead, where the manifest does not state it. */
  readonly overheadBy?: string;
  readonly traits?: PodTraits;
  readonly demands?: NodeRequirements;
  /** Whether the pod's `restartPolicy` is `Never`. It is read only if a container has a `resizePolicy`. */
  readonly neverRestarts: boolean;
  /** How the pod asks for Windows. It is read only if the pod has pod-level resources. */
  readonly windows: 'os' | 'selector' | undefined;
}

/**
 * The limit is far above any real pod. It exists because the work of computing a pod's phases, and of searching for
 * suggestions, grows with the square of the number of containers.
 */
export const MAX_CONTAINERS = 200;

/** Returns the containers, followed by the pod-level block if there is one. */
export function listResourceBlocks({ containers, podLevel }: Pod): ResourceBlock[] {
  return [...containers, ...(podLevel ? [podLevel] : [])];
}

export function getAmount(list: ResourceList | undefined, resource: string): Quantity {
  return list?.get(resource) ?? 0n;
}

export function withAmount(list: ResourceList, resource: string, amount: Quantity): ResourceList {
  return new Map(list).set(resource, amount);
}

export function isHugepages(resource: string): boolean {
  return resource.startsWith('hugepages-');
}

export function isDefaulted(block: ResourceBlock, list: ListName, resource: string): boolean {
  return block.written !== undefined && block[list].has(resource) && !block.written[list].has(resource);
}

export function findQuantityOrigin(block: ResourceBlock, list: ListName, resource: string): QuantityOrigin {
  const { unadjusted, adjustedBy: by = '' } = block;
  const findDefault = ({ given }: ResourceBlock): LimitRangeDefault | undefined =>
    given?.find((each) => each.list === list && each.resource === resource);
  // A platform may change a template before the LimitRanges fill in the pod, so a default can be the later change.
  if (unadjusted !== undefined && findDefault(block) === findDefault(unadjusted)) {
    const isKept = unadjusted[list].get(resource) === block[list].get(resource);
    return isKept ? findQuantityOrigin(unadjusted, list, resource) : { from: 'platform', by };
  }
  if (!isDefaulted(block, list, resource)) {
    const { injection } = block;
    const source = injection?.figures[`${list}.${resource}` as QuantityKey]?.source;
    return injection && source ? { from: 'injector', by: injection.by, source } : { from: 'manifest' };
  }
  const given = findDefault(block);
  if (given) return { from: 'limit-range', by: given.by };
  const isLimit = list === 'requests' && block.limits.get(resource) === block.requests.get(resource);
  return { from: isLimit ? 'limit' : 'containers' };
}

/** The container has a limit and no request, so Kubernetes requests the whole limit. */
export function requestsItsLimit(container: Container, resource: string): boolean {
  return container.written !== undefined && findQuantityOrigin(container, 'requests', resource).from === 'limit';
}

/** Returns the path of the annotation that sets a quantity of an injected container, if there is one. */
export function getAnnotationPath({ injection }: ResourceBlock, list: ListName, resource: string): Path | undefined {
  return injection?.fields[`${list}.${resource}` as QuantityKey];
}

/** Returns the path of the field to edit in order to set a quantity. */
export function getQuantityPath(block: ResourceBlock, list: ListName, resource: string): Path {
  return getAnnotationPath(block, list, resource) ?? [...block.path, 'resources', list, resource];
}

/**
 * Returns the path of the field that a quantity comes from. For a request that defaulted to its limit, that is the
 * limit.
 */
export function getSourcePath(block: ResourceBlock, list: ListName, resource: string): Path {
  if (block.unadjusted?.[list].has(resource)) return getSourcePath(block.unadjusted, list, resource);
  const origin = findQuantityOrigin(block, list, resource);
  if (origin.from === 'injector' && origin.source !== 'annotation') return block.path;
  if (!isDefaulted(block, list, resource)) return getQuantityPath(block, list, resource);
  if (block.written?.limits.has(resource)) return getSourcePath(block, 'limits', resource);
  return block.injection ? block.path : [...block.path, 'resources'];
}

/** Returns the containers that run for as long as the pod does, which is all but the plain init containers. */
export function listLongRunningContainers(pod: Pod): Container[] {
  return pod.containers.filter(({ role }) => role !== 'init');
}
