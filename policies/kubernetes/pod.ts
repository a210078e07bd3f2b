import { NONE } from '../util/lists';
import { pathTo, type Path } from '../util/path';
import type { Demands } from './demands';
import type { Figure, Injection, Supplied } from './injection';
import type { Quantity } from './quantity';

export type ResourceList = ReadonlyMap<string, Quantity>;
export type ListName = 'requests' | 'limits';
export const LIST_NAMES: readonly ListName[] = ['requests', 'limits'];

/** A `resources` block, of a container or of the pod. */
export interface Requirements {
  /** The container's name, or `pod level`. */
  readonly name: string;
  /** The container, or the pod's spec, that holds the block. */
  readonly path: Path;
  readonly requests: ResourceList;
  readonly limits: ResourceList;
  readonly hasClaims: boolean;
  /** The block as the manifest has it, where defaulting added to it. */
  readonly written?: Requirements;
  /** The figures that came from a LimitRange. */
  readonly given?: readonly Given[];
  /** The figures that came from an injector or a controller. */
  readonly injection?: Injection;
  /** Where a platform rewrote figures at admission: its name, and the block as it got it. */
  readonly adjustedBy?: string;
  readonly unadjusted?: Requirements;
}

export interface Given {
  readonly list: ListName;
  readonly resource: string;
  /** For messages: `LimitRange shop/limits`. */
  readonly by: string;
}

/** Where a figure of an admitted pod comes from. Only the pod level takes one from the containers. */
export type FigureOrigin =
  | { readonly from: 'manifest' | 'limit' | 'containers' }
  | { readonly from: 'limit-range' | 'platform'; readonly by: string }
  | { readonly from: 'injector'; readonly by: string; readonly source: Supplied['source'] };

export interface ResizePolicy {
  readonly resourceName: string;
  readonly restartPolicy: string;
}

export interface Container extends Requirements {
  /** A sidecar is an init container with `restartPolicy: Always`. */
  readonly role: 'regular' | 'sidecar' | 'init';
  readonly resizePolicy: readonly ResizePolicy[];
  /** Added on the way to the node, so the manifest does not list it. */
  readonly isInjected: boolean;
}

/** What selects a pod's overhead and its quotas. A class is null while its name is not known. */
export interface Traits {
  readonly runtimeClass?: string | null;
  readonly priorityClass?: string | null;
  /** The field is there, even if it is empty. */
  readonly statesOverhead?: boolean;
  readonly hasDeadline?: boolean;
  readonly hasCrossNamespaceAffinity?: boolean;
}

/** The part of a pod's spec that bears on its size. */
export interface Pod {
  readonly path: Path;
  /** In starting order: init containers and sidecars, then the regular ones. */
  readonly containers: readonly Container[];
  readonly podLevel: Requirements | undefined;
  readonly overhead: ResourceList;
  /** The RuntimeClass that set the overhead, where the manifest does not state it. */
  readonly overheadBy?: string;
  readonly traits?: Traits;
  readonly demands?: Demands;
  /** Read only when a container has a `resizePolicy`. */
  readonly neverRestarts: boolean;
  /** How the pod asks for Windows. Read only when it has pod-level resources. */
  readonly windows: 'os' | 'selector' | undefined;
}

/** Far above any real pod. The phases of a pod, and the search for ways out, grow with the square of this. */
export const MOST_CONTAINERS = 200;

/** The containers, and then the pod level if there is one. */
export function blocksOf({ containers, podLevel }: Pod): Requirements[] {
  return [...containers, ...(podLevel ? [podLevel] : [])];
}

export function amountIn(list: ResourceList | undefined, resource: string): Quantity {
  return list?.get(resource) ?? 0n;
}

export function withAmount(list: ResourceList, resource: string, amount: Quantity): ResourceList {
  // `new Map(list)` takes several times as long.
  const copy = new Map<string, Quantity>();
  list.forEach((each, name) => copy.set(name, each));
  return copy.set(resource, amount);
}

export function isHugepages(resource: string): boolean {
  return resource.startsWith('hugepages-');
}

export function isDefaulted(block: Requirements, list: ListName, resource: string): boolean {
  return block.written !== undefined && block[list].has(resource) && !block.written[list].has(resource);
}

export function originOf(block: Requirements, list: ListName, resource: string): FigureOrigin {
  const { unadjusted, adjustedBy: by = '' } = block;
  if (unadjusted !== undefined) {
    const isKept = unadjusted[list].get(resource) === block[list].get(resource);
    return isKept ? originOf(unadjusted, list, resource) : { from: 'platform', by };
  }
  if (!isDefaulted(block, list, resource)) {
    const { injection } = block;
    const source = injection?.figures[`${list}.${resource}` as Figure]?.source;
    return injection && source ? { from: 'injector', by: injection.by, source } : { from: 'manifest' };
  }
  for (const given of block.given ?? NONE)
    if (given.list === list && given.resource === resource) return { from: 'limit-range', by: given.by };
  const isLimit = list === 'requests' && block.limits.get(resource) === block.requests.get(resource);
  return { from: isLimit ? 'limit' : 'containers' };
}

/** The container has a limit and no request, so Kubernetes requests the whole limit. */
export function requestsItsLimit(container: Container, resource: string): boolean {
  return container.written !== undefined && originOf(container, 'requests', resource).from === 'limit';
}

/** The annotation that sets a figure of an injected container, if there is one. */
export function fieldOf({ injection }: Requirements, list: ListName, resource: string): Path | undefined {
  return injection?.fields[`${list}.${resource}` as Figure];
}

export function figurePath(block: Requirements, list: ListName, resource: string): Path {
  return fieldOf(block, list, resource) ?? pathTo(pathTo(pathTo(block.path, 'resources'), list), resource);
}

/** Where a figure comes from in the manifest: a defaulted request is written as its limit. */
export function sourcePath(block: Requirements, list: ListName, resource: string): Path {
  if (block.unadjusted?.[list].has(resource)) return sourcePath(block.unadjusted, list, resource);
  const origin = originOf(block, list, resource);
  if (origin.from === 'injector' && origin.source !== 'annotation') return block.path;
  if (!isDefaulted(block, list, resource)) return figurePath(block, list, resource);
  if (block.written?.limits.has(resource)) return sourcePath(block, 'limits', resource);
  return block.injection ? block.path : [...block.path, 'resources'];
}

/** The containers that run for as long as the pod: all but the plain init containers. */
export function countedContainers(pod: Pod): Container[] {
  return pod.containers.filter(({ role }) => role !== 'init');
}
