import { DEFAULT_NAMESPACE } from '../identity';
import type { Place } from '../place';
import { listPossibleNames, OverlayIndex } from '../overlay-index';
import { mayMatch, type OverlayChange } from '../unrendered';
import { isNamespacedKind, type ClusterObject } from './cluster-object';

/** One route by which a file's objects reach a cluster. A Kustomize base has a route for each overlay that uses it. */
export interface OverlayRoute {
  /** The outermost kustomization. It is empty if the file is deployed as written. */
  readonly root: string;
  /** The namespace that a kustomization on the route sets, if any. */
  readonly namespace: string | undefined;
  readonly indexes: readonly OverlayIndex[];
}

const AS_WRITTEN: readonly OverlayRoute[] = [{ root: '', namespace: undefined, indexes: [] }];

export function listOverlayRoutes({ overlayChains = [] }: Place): readonly OverlayRoute[] {
  if (overlayChains.length === 0) return AS_WRITTEN;
  return overlayChains.map((chain) => {
    const indexes = chain.map((source) => OverlayIndex.for(source));
    const namespace = indexes.findLast((index) => index.namespace !== undefined)?.namespace;
    return { root: chain.at(-1)?.file ?? '', namespace, indexes };
  });
}

export const ANY_NAMESPACE = '';

/** Returns the namespace whose pods the object affects, or `ANY_NAMESPACE` if it can affect all of them. */
export function getAffectedNamespace({ kind, name, namespace, unknowns }: ClusterObject, route: OverlayRoute): string {
  const isNamespaceUnknown = unknowns.some(([field, key]) => field === 'metadata' && key === 'namespace');
  if ((kind !== 'Namespace' && !isNamespacedKind(kind)) || isNamespaceUnknown) return ANY_NAMESPACE;
  return route.namespace ?? (kind === 'Namespace' ? name : (namespace ?? DEFAULT_NAMESPACE));
}

/** Lists the changes on a route whose target has no name, or one that an object of this name may have there. */
export function findChangesByName(name: string, { indexes }: OverlayRoute): OverlayChange[] {
  const names = listPossibleNames(
    name,
    indexes.flatMap(({ renames }) => renames),
  );
  return indexes
    .flatMap((index) => index.findCandidates(names))
    .filter(({ target }) => names.some((each) => mayMatch(target?.name, each)));
}

export function mayBePatched({ kind, name }: ClusterObject, route: OverlayRoute): boolean {
  return findChangesByName(name, route).some(
    ({ field, target }) =>
      (field === 'size' || field === 'other') && target !== undefined && mayMatch(target.kind, kind),
  );
}
