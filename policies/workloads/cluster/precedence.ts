import { ProximityIndex } from '../proximity-index';
import { getLocationPath, type Placed } from '../place';
import { isKind, type ClusterObject } from './cluster-object';

/** The ways in which a cluster object can enter a run, from the lowest priority to the highest. */
const SOURCES = ['settings', 'flag', 'input'] as const;

export type PlacedClusterObject = Placed<{ readonly object: ClusterObject; readonly source: (typeof SOURCES)[number] }>;

/** An object from the repository is about to be applied, so it outranks the copy that the cluster has now. */
function getPrecedence({ object, source }: PlacedClusterObject): number {
  return (object.isFromCluster ? 0 : SOURCES.length) + SOURCES.indexOf(source);
}

/**
 * Picks among the copies of one cluster object: the highest rank wins, and then the nearest to the location. Several
 * copies are returned if they tie and their contents differ.
 */
export function pickBestCopies<Copy extends { readonly item: PlacedClusterObject }>(
  copies: readonly Copy[],
  place: string,
): readonly Copy[] {
  if (copies.length === 1) return copies;
  const highest = copies.reduce((most, { item }) => Math.max(most, getPrecedence(item)), 0);
  const index = new ProximityIndex<Copy>();
  for (const copy of copies) if (getPrecedence(copy.item) === highest) index.add(getLocationPath(copy.item), copy);
  return [...new Map(index.nearest(place).map((copy) => [getContentKey(copy.item.object), copy])).values()];
}

/**
 * Returns the cluster's copies of a Namespace that the repository also defines. They still matter, because an apply
 * keeps the labels that others have set on the Namespace.
 */
export function findLiveNamespaces(
  best: readonly { readonly item: PlacedClusterObject }[],
  copies: readonly { readonly item: PlacedClusterObject }[],
  place: string,
): ClusterObject[] {
  if (best.some(({ item: { object } }) => object.kind !== 'Namespace' || object.isFromCluster)) return [];
  const live = copies.filter(({ item }) => item.object.isFromCluster);
  return live.length === 0 ? [] : pickBestCopies(live, place).map(({ item }) => item.object);
}

/** Returns a key that is equal for two objects that have the same effect on a pod. */
export function getContentKey(object: ClusterObject): string {
  const { kind, name } = object;
  const spec = isKind(object, 'ResourceQuota') ? [object.spec.hard, object.spec.scopes] : object.spec;
  return JSON.stringify([kind, kind === 'Namespace' || name, spec], (_, value: unknown) =>
    value instanceof Map ? [...value].map(String).sort() : value,
  );
}
