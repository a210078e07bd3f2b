import { DEFAULT_NAMESPACE } from '../identity';
import type { Place } from '../place';
import { mayMatch, type OverlayChange } from '../unrendered';
import { isNamespacedKind, type ClusterObject } from './cluster-object';

/** One route by which a file's objects reach a cluster. A Kustomize base has a route for each overlay that uses it. */
export interface OverlayRoute {
  /** The outermost kustomization. It is empty if the file is deployed as written. */
  readonly root: string;
  /** The namespace that a kustomization on the route sets, if any. */
  readonly namespace: string | undefined;
  readonly changes: readonly OverlayChange[];
}

const AS_WRITTEN: readonly OverlayRoute[] = [{ root: '', namespace: undefined, changes: [] }];

export function listOverlayRoutes({ overlayChains = [] }: Place): readonly OverlayRoute[] {
  if (overlayChains.length === 0) return AS_WRITTEN;
  return overlayChains.map((chain) => {
    const changes = chain.flatMap((source) => source.changes);
    const namespaces = changes.flatMap((change) =>
      change.field === 'namespace' && !change.target ? (change.value ?? []) : [],
    );
    return { root: chain.at(-1)?.file ?? '', namespace: namespaces.at(-1), changes };
  });
}

export const ANY_NAMESPACE = '';

/** Returns the namespace whose pods the object affects, or `ANY_NAMESPACE` if it can affect all of them. */
export function getAffectedNamespace({ kind, name, namespace, unknowns }: ClusterObject, route: OverlayRoute): string {
  const isNamespaceUnknown = unknowns.some(([field, key]) => field === 'metadata' && key === 'namespace');
  if ((kind !== 'Namespace' && !isNamespacedKind(kind)) || isNamespaceUnknown) return ANY_NAMESPACE;
  return route.namespace ?? (kind === 'Namespace' ? name : (namespace ?? DEFAULT_NAMESPACE));
}

export function mayBePatched({ kind, name }: ClusterObject, { changes }: OverlayRoute): boolean {
  const isRenamed = changes.some(({ field }) => field === 'name');
  return changes.some(
    ({ field, target }) =>
      (field === 'size' || field === 'other') &&
      target !== undefined &&
      mayMatch(target.kind, kind) &&
      (isRenamed || mayMatch(target.name, name)),
  );
}
