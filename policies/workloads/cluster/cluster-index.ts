import { groupBy } from '../../util/group-by';
import { DEFAULT_NAMESPACE } from '../identity';
import type { PlacedWorkload } from '../inventory';
import { getLocationPath } from '../place';
import type { Workload } from '../workload';
import type { ClusterObject } from './cluster-object';
import { pickBestCopies, getContentKey, findLiveNamespaces, type PlacedClusterObject } from './precedence';
import { ANY_NAMESPACE, listOverlayRoutes, mayBePatched, getAffectedNamespace } from './overlay-routes';
import {
  EMPTY_ADMISSION_CONTEXT,
  createAdmissionContext,
  type UncertainObject,
  type AdmissionContext,
} from './admission-context';
import { findVerticalAutoscaler, listReferenceKeys, resolveVolume, type ReferencedObject } from './references';

/** A cluster object on one overlay route. An object in a base has an entry for each overlay that uses the base. */
interface RoutedObject {
  readonly item: PlacedClusterObject;
  readonly root: string;
  readonly isPatched: boolean;
}

/** An object that may apply to a pod. It certainly applies if `cause` is undefined. */
interface CandidateObject {
  readonly object: ClusterObject;
  readonly cause: UncertainObject['cause'] | undefined;
}

/** Charts often state the namespace on only one of two objects that belong together. These scopes allow for that. */
const [EVERY_NAMESPACE, UNSTATED_NAMESPACE] = ['*', '?'];

/**
 * Finds the cluster objects that admission reads for a pod, such as the LimitRanges and quotas of its namespace. The
 * result does not depend on the order in which the objects were read.
 */
export class ClusterIndex {
  private readonly byNamespace = new Map<string, RoutedObject[]>();
  /** The objects that concern single workloads, by namespace and reference key. */
  private readonly byReference = new Map<string, RoutedObject[]>();
  /**
   * Maps each root kustomization that deploys workloads to the groups of roots that share a workload with it:
   * its sibling overlays.
   */
  private readonly siblingOverlays = new Map<string, ReadonlySet<string>[]>();
  /** Whether a namespace has two objects of one name, so that a workload's file decides which is nearer. */
  private readonly hasCopies: boolean;
  private readonly contexts = new Map<string, AdmissionContext>();

  constructor(
    readonly objects: readonly PlacedClusterObject[] = [],
    workloads: readonly PlacedWorkload[] = [],
  ) {
    for (const item of objects) {
      for (const route of item.object.problems.length === 0 ? listOverlayRoutes(item.place) : []) {
        const entry = { item, root: route.root, isPatched: mayBePatched(item.object, route) };
        const scope = getAffectedNamespace(item.object, route);
        const keys = listReferenceKeys(item.object);
        if (keys === undefined) append(this.byNamespace, scope, entry);
        const isUnstated = (route.namespace ?? item.object.namespace) === null;
        for (const key of keys ?? [])
          for (const each of [scope, EVERY_NAMESPACE, ...(isUnstated ? [UNSTATED_NAMESPACE] : [])])
            append(this.byReference, `${each}/${key}`, entry);
      }
    }
    for (const entries of [...this.byNamespace.values(), ...this.byReference.values()]) entries.sort(byTitleAndPlace);
    this.hasCopies = [...this.byNamespace.values()].some(
      (entries) => new Set(entries.map(getCopyKey)).size < entries.length,
    );
    const groups = new Map<string, Set<string>>();
    for (const { place } of workloads) {
      const roots = place.overlayChains?.length ? listOverlayRoutes(place).map(({ root }) => root) : [];
      groups.set(roots.join('\n'), new Set(roots));
    }
    for (const group of groups.values()) for (const root of group) append(this.siblingOverlays, root, group);
  }

  /** Returns an index with more objects. `workloads` are those that were read with them. */
  including(objects: readonly PlacedClusterObject[], workloads?: readonly PlacedWorkload[]): ClusterIndex {
    return objects.length === 0 ? this : new ClusterIndex([...this.objects, ...objects], workloads);
  }

  /** Whether the index has the workload's Namespace, or a LimitRange or quota in that namespace. */
  covers(workload: Workload): boolean {
    const namespace = this.resolveNamespace(workload);
    return namespace !== undefined && this.byNamespace.has(namespace);
  }

  /** `user` is the Rollout that takes its template from this workload, if there is one. */
  findContext(item: PlacedWorkload, user?: Workload): AdmissionContext {
    const context = this.findSharedContext(item);
    if (this.byReference.size === 0) return context;
    const find = (key: string): ReferencedObject[] => this.findReferenced(key, item);
    const verticalAutoscaler = findVerticalAutoscaler(item.workload, user, find);
    const volumes = item.workload.volumes.map((volume) => resolveVolume(volume, find));
    return verticalAutoscaler || volumes.length > 0 ? { ...context, verticalAutoscaler, volumes } : context;
  }

  /** An object is certain only if each of the workload's overlay routes has it, and it is in one namespace. */
  private findReferenced(key: string, item: PlacedWorkload): ReferencedObject[] {
    if (!this.byReference.has(`${EVERY_NAMESPACE}/${key}`)) return [];
    const { workload, place } = item;
    const routes = listOverlayRoutes(place).map(({ root, namespace }) => {
      const stated = namespace ?? (workload.isNamespaceUnknown ? null : workload.namespace);
      const scopes = [
        stated ?? DEFAULT_NAMESPACE,
        ANY_NAMESPACE,
        stated === null ? EVERY_NAMESPACE : UNSTATED_NAMESPACE,
      ];
      const entries = scopes.map((scope) => this.byReference.get(`${scope}/${key}`)).find(Boolean) ?? [];
      return { entries, candidates: this.selectCandidates(entries, root, getLocationPath(item)) };
    });
    const copies = routes.flatMap(({ entries }) => entries.map((entry) => entry.item.object));
    const isAmbiguous = new Set(copies.flatMap(({ namespace }) => namespace ?? [])).size > 1;
    const found = new Map(routes.flatMap(({ candidates }) => candidates.map(({ object, cause }) => [object, cause])));
    return [...found].map(([object, cause]) => ({
      object,
      isCertain:
        !cause && !isAmbiguous && routes.every(({ candidates }) => candidates.some((each) => each.object === object)),
      live: copies.find(({ name, isFromCluster }) => isFromCluster && !object.isFromCluster && name === object.name),
    }));
  }

  /** An object that applies on only some of the workload's overlay routes is returned as uncertain. */
  private findSharedContext(item: PlacedWorkload): AdmissionContext {
    if (this.byNamespace.size === 0) return EMPTY_ADMISSION_CONTEXT;
    const own = this.resolveNamespace(item.workload);
    const overlayRoutes = listOverlayRoutes(item.place);
    // All objects of a file have the same routes. Without copies, files with the same routes share their context too.
    const origin = this.hasCopies
      ? getLocationPath(item)
      : overlayRoutes.map(({ root, namespace = '' }) => `${root}\n${namespace}`).join('\n');
    const key = `${own ?? ''}\n${origin}`;
    let context = this.contexts.get(key);
    if (context === undefined) {
      const routes = overlayRoutes.flatMap(({ root, namespace = own }) =>
        (namespace === undefined ? [ANY_NAMESPACE, ...this.byNamespace.keys()] : [namespace]).map((scope) =>
          [...new Set([scope, ANY_NAMESPACE])].flatMap((each) =>
            this.selectCandidates(this.byNamespace.get(each) ?? [], root, getLocationPath(item)),
          ),
        ),
      );
      context = intersectRoutes(routes, own === undefined ? 'unplaced' : 'unrendered');
      this.contexts.set(key, context);
    }
    return context;
  }

  /** Returns undefined if it could be any namespace. The same placeholder means the same namespace everywhere. */
  private resolveNamespace({ namespace, isNamespaceUnknown }: Workload): string | undefined {
    if (!isNamespaceUnknown) return namespace ?? DEFAULT_NAMESPACE;
    return namespace !== null && this.byNamespace.has(namespace) ? namespace : undefined;
  }

  /** Picks the objects that may apply to a workload that the kustomization `root` deploys. */
  private selectCandidates(all: readonly RoutedObject[], root: string, place: string): CandidateObject[] {
    const isOwn = (entry: RoutedObject): boolean => entry.root === root || entry.root === '';
    const entries = all.filter(
      (entry) => isOwn(entry) || !this.siblingOverlays.get(root)?.some((group) => group.has(entry.root)),
    );
    // A kustomization without workloads applies to those of other kustomizations, unless several such compete.
    const [sharedRoot, another] = new Set(entries.filter((entry) => !isOwn(entry)).map((entry) => entry.root));
    const isShared = sharedRoot !== undefined && another === undefined && !this.siblingOverlays.has(sharedRoot);

    return [...groupBy(entries, getCopyKey).values()].flatMap((copies) => {
      const present = isShared ? copies : copies.filter(isOwn);
      const best = pickBestCopies(present.length > 0 ? present : copies, place);
      const candidates = best.map(({ item: { object }, isPatched }): CandidateObject => {
        if (object.unknowns.length > 0) return { object, cause: 'unknown' };
        if (isPatched) return { object, cause: 'patched' };
        if (present.length === 0) return { object, cause: 'unrendered' };
        return { object, cause: best.length > 1 ? 'copies' : undefined };
      });
      if (copies.length === 1) return candidates;
      const kept = findLiveNamespaces(best, copies, place);
      return [...candidates, ...kept.map((object): CandidateObject => ({ object, cause: 'kept' }))];
    });
  }
}

/** An object applies only if every route has it or an equal copy. All other objects are uncertain. */
function intersectRoutes(
  routes: readonly (readonly CandidateObject[])[],
  otherwise: UncertainObject['cause'],
): AdmissionContext {
  const isIn = (route: readonly CandidateObject[], { object }: CandidateObject): boolean =>
    route.some(
      (other) => !other.cause && (other.object === object || getContentKey(other.object) === getContentKey(object)),
    );
  const applies = (candidate: CandidateObject): boolean =>
    !candidate.cause && (routes.length === 1 || routes.every((route) => isIn(route, candidate)));
  const uncertain = new Map<ClusterObject, UncertainObject>();
  for (const candidate of routes.flat()) {
    if (!applies(candidate))
      uncertain.set(candidate.object, { object: candidate.object, cause: candidate.cause ?? otherwise });
  }
  return createAdmissionContext(
    (routes[0] ?? []).filter(applies).map(({ object }) => object),
    [...uncertain.values()],
  );
}

/** Within one namespace, the copies of an object have the same key. */
function getCopyKey({ item: { object } }: RoutedObject): string {
  return object.kind === 'Namespace' ? object.kind : `${object.kind}/${object.name}`;
}

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}

function byTitleAndPlace({ item: a }: RoutedObject, { item: b }: RoutedObject): number {
  const compare = (of: (item: PlacedClusterObject) => string): number => Number(of(a) > of(b)) - Number(of(a) < of(b));
  return (
    compare(({ object }) => object.title) || compare(getLocationPath) || compare(({ object }) => getContentKey(object))
  );
}
