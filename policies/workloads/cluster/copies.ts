import { Nearby } from '../nearby';
import { whereIs, type Placed } from '../place';
import { isKind, type ClusterObject } from './cluster-object';

/** How an object came into the run, from the weakest claim to the strongest. */
const SOURCES = ['settings', 'flag', 'input'] as const;

export type PlacedObject = Placed<{ readonly object: ClusterObject; readonly source: (typeof SOURCES)[number] }>;

/** What the repository holds is about to be applied, so it wins over what a cluster holds now. */
function rankOf({ object, source }: PlacedObject): number {
  return (object.isFromCluster ? 0 : SOURCES.length) + SOURCES.indexOf(source);
}

/** Of the copies of one object, the highest in rank and then the nearest to the place. Several if they differ. */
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

/** The cluster's copy of a Namespace that is written too. An apply leaves the labels that others have set on it. */
export function keptByCluster(
  best: readonly { readonly item: PlacedObject }[],
  copies: readonly { readonly item: PlacedObject }[],
  place: string,
): ClusterObject[] {
  if (best.some(({ item: { object } }) => object.kind !== 'Namespace' || object.isFromCluster)) return [];
  const live = copies.filter(({ item }) => item.object.isFromCluster);
  return live.length === 0 ? [] : bestCopies(live, place).map(({ item }) => item.object);
}

/** Equal for two objects that do the same to a pod. */
export function contentOf(object: ClusterObject): string {
  const { kind, name } = object;
  const spec = isKind(object, 'ResourceQuota') ? [object.spec.hard, object.spec.scopes] : object.spec;
  return JSON.stringify([kind, kind === 'Namespace' || name, spec], (_, value: unknown) =>
    value instanceof Map ? [...value].map(String).sort() : value,
  );
}
