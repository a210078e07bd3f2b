import type { Autoscaler } from './autoscaler';
import { DEFAULT_NAMESPACE, type Reference } from './identity';
import { groupNearby } from './nearby';

/** A workload, with the fields by which other objects refer to it. */
export interface Target extends Reference {
  readonly namespace: string | null;
  /** The workload's file or construct. It is empty if the host knows neither. */
  readonly location: string;
}

export interface Scaler {
  readonly autoscaler: Autoscaler;
  readonly location: string;
}

/** Why an autoscaler's maximum is not counted in any total. */
export type Loss = 'no-target' | 'several-namespaces' | 'outranked';

export interface Scaling<T, S> {
  readonly scalerOf: ReadonlyMap<T, S>;
  readonly lost: ReadonlyMap<S, Loss>;
}

const nameOf = ({ kind, name }: Reference): string => `${kind}/${name}`;
const keyOf = (namespace: string | null, reference: Reference): string =>
  `${namespace ?? DEFAULT_NAMESPACE}/${nameOf(reference)}`;
const mostOf = ({ autoscaler }: Scaler): number => autoscaler.bounds.maxReplicas ?? Infinity;

/** Returns a function that resolves a workload's reference to the nearest matching workload in the same namespace. */
export function resolverFor<T extends Target>(targets: readonly T[]): (from: T, to: Reference) => T | undefined {
  const byKey = groupNearby(targets, (target) => keyOf(target.namespace, target));
  return (from, to) => byKey.get(keyOf(from.namespace, to))?.nearest(from.location).at(-1);
}

/**
 * Matches each autoscaler to the nearest workload that fits its target. If a workload gets several autoscalers, the
 * nearest wins, and then the one with the largest maximum.
 */
export function matchAutoscalers<T extends Target, S extends Scaler>(
  targets: readonly T[],
  scalers: readonly S[],
): Scaling<T, S> {
  const wanted = new Set(scalers.map(({ autoscaler: { target } }) => target && nameOf(target)));
  const named = wanted.size === 0 ? [] : targets.filter((target) => wanted.has(nameOf(target)));
  const byName = groupNearby(named, nameOf);
  const byKey = groupNearby(named, (target) => keyOf(target.namespace, target));
  const namespaceOf = ({ namespace }: Pick<Target, 'namespace'>): string => namespace ?? DEFAULT_NAMESPACE;

  // Charts often set the namespace on only one of the two objects, and leave the other's to the install.
  const matchesOf = ({ autoscaler: { namespace, target }, location }: S): readonly T[] => {
    if (target === undefined) return [];
    const nearestIn = (space: string | null): readonly T[] => byKey.get(keyOf(space, target))?.nearest(location) ?? [];
    if (namespace !== null) {
      const stated = nearestIn(namespace);
      return stated.length > 0 ? stated : nearestIn(null).filter((each) => each.namespace === null);
    }
    const any = byName.get(nameOf(target))?.nearest(location) ?? [];
    const alike = any.filter((each) => namespaceOf(each) === DEFAULT_NAMESPACE);
    return alike.length > 0 ? alike : any;
  };

  const lost = new Map<S, Loss>();
  const claims = new Map<T, S[]>();
  for (const scaler of scalers) {
    const matches = matchesOf(scaler);
    const { size } = new Set(matches.map(namespaceOf));
    if (size !== 1) lost.set(scaler, size === 0 ? 'no-target' : 'several-namespaces');
    for (const target of size === 1 ? matches : []) {
      if (claims.get(target)?.push(scaler) === undefined) claims.set(target, [scaler]);
    }
  }

  const scalerOf = new Map<T, S>();
  for (const [target, rivals] of claims) {
    const alike = rivals.filter(({ autoscaler }) => namespaceOf(autoscaler) === namespaceOf(target));
    const kept = strongest(alike.length > 0 ? alike : rivals, target.location);
    if (kept === undefined) continue;
    scalerOf.set(target, kept);
    for (const rival of rivals) if (mostOf(rival) > mostOf(kept)) lost.set(rival, 'outranked');
  }
  for (const kept of scalerOf.values()) lost.delete(kept);
  return { scalerOf, lost };
}

function strongest<S extends Scaler>(rivals: readonly S[], location: string): S | undefined {
  if (rivals.length === 1) return rivals[0];
  const leastOf = ({ autoscaler }: Scaler): number => autoscaler.bounds.minReplicas ?? 0;
  const nearest = groupNearby(rivals, () => '')
    .get('')
    ?.nearest(location);
  return nearest?.toSorted((a, b) => mostOf(b) - mostOf(a) || leastOf(b) - leastOf(a))[0];
}

/** Completes the sentence "… is not counted in the budget: ". */
export function describeLoss({ target }: Autoscaler, loss: Loss): string {
  if (target === undefined) return 'its target is not known.';
  const title = `${target.kind} ${target.name}`;
  if (loss === 'outranked')
    return `${title} has a nearer autoscaler, with a lower maximum. Check each set of files separately.`;
  if (loss === 'several-namespaces') return `it states no namespace, and several have a ${title}. State its namespace.`;
  return `it scales ${title}, which is not in the input. Check the two together.`;
}
