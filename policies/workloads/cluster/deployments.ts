import { DEFAULT_NAMESPACE } from '../identity';
import type { Place } from '../place';
import { mayMatch, type Change } from '../unrendered';
import type { ClusterObject } from './cluster-object';

/** One route by which a file's objects reach a cluster. A Kustomize base has a route for each overlay that uses it. */
export interface Deployment {
  /** The outermost kustomization. It is empty if the file is deployed as written. */
  readonly root: string;
  /** The namespace that a kustomization on the route sets, if any. */
  readonly namespace: string | undefined;
  readonly changes: readonly Change[];
}

const AS_WRITTEN: readonly Deployment[] = [{ root: '', namespace: undefined, changes: [] }];

export function deploymentsOf({ passages = [] }: Place): readonly Deployment[] {
  if (passages.length === 0) return AS_WRITTEN;
  return passages.map((passage) => {
    const changes = passage.flatMap((source) => source.changes);
    const moves = changes.flatMap((change) =>
      change.field === 'namespace' && !change.aim ? (change.value ?? []) : [],
    );
    return { root: passage.at(-1)?.file ?? '', namespace: moves.at(-1), changes };
  });
}

export const ANY_NAMESPACE = '';

/** Returns the namespace whose pods the object affects, or `ANY_NAMESPACE` if it can affect all of them. */
export function scopeOf({ kind, name, namespace, unknowns }: ClusterObject, deployment: Deployment): string {
  const isUnplaced = unknowns.some(([field, key]) => field === 'metadata' && key === 'namespace');
  if (kind === 'RuntimeClass' || kind === 'PriorityClass' || isUnplaced) return ANY_NAMESPACE;
  return deployment.namespace ?? (kind === 'Namespace' ? name : (namespace ?? DEFAULT_NAMESPACE));
}

export function mayBePatched({ kind, name }: ClusterObject, { changes }: Deployment): boolean {
  const isRenamed = changes.some(({ field }) => field === 'name');
  return changes.some(
    ({ field, aim }) =>
      (field === 'size' || field === 'other') &&
      aim !== undefined &&
      mayMatch(aim.kind, kind) &&
      (isRenamed || mayMatch(aim.name, name)),
  );
}
