import { Nearby } from '../nearby';
import { whereIs, type Placed } from '../place';
import { isKind, type ClusterObject } from './cluster-object';

/** The ways in which a cluster object can enter a run, from the lowest priority to the highest. */
const SOURCES = ['settings', 'flag', 'input'] as const;

export type PlacedObject = Placed<{ readonly object: ClusterObject; readonly source: (typeof SOURCES)[number] }>;

/** An object from the repository is about to be applied, so it outranks the copy that the cluster has now. */
function rankOf({ object, source }: PlacedObject): number {
  return (object.isFromCluster ? 0 : SOURCES.length) + SOURCES.indexOf(source);
}

/**
 * Picks among the copies of one cluster object: the highest rank wins, and then the nearest to the location. Several
 * copies are returned if they tie and their contents differ.
 */
export function bestCopies<Copy extends { readonly item: PlacedObject }>(
  copies: readonly Copy[],
  place: string,
): readonly Copy[] {
  if (copies.length === 1) return copies;
  const highest = copies.reduce((most, { item }) => Math.max(most, rankOf(item)), 0);
  const nearby = new Nearby<Copy>();
  for (const copy of copies) if (rankOf(copy.item) === highest) nearby.add(whereIs(copy.item), copy);
  return [...new Map(nearby.nearest(place).map((copy) => [contentOf(copy.item.object), copy])).values()];
}

/**
 * Returns the cluster's copies of a Namespace that the repository also defines. They still matter, because an apply
 * keeps the labels that others have set on the Namespace.
 */
export function keptByCluster(
  best: readonly { readonly item: PlacedObject }[],
  copies: readonly { readonly item: PlacedObject }[],
  place: string,
): ClusterObject[] {
  if (best.some(({ item: { object } }) => object.kind !== 'Namespace' || object.isFromCluster)) return [];
  const live = copies.filter(({ item }) => item.object.isFromCluster);
  return live.length === 0 ? [] : bestCopies(live, place).map(({ item }) => item.object);
}

/** Returns a key that is equal for two objects that have the same effect on a pod. */
export function contentOf(object: ClusterObject): string {
  const { kind, name } = object;
  const spec = isKind(object, 'ResourceQuota') ? [object.spec.hard, object.spec.scopes] : object.spec;
  return JSON.stringify([kind, kind === 'Namespace' || name, spec], (_, value: unknown) =>
    value instanceof Map ? [...value].map(String).sort() : value,
  );
}
