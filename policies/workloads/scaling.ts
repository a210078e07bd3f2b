import type { Autoscaler } from './autoscaler';
import { DEFAULT_NAMESPACE, type Reference } from './identity';
import { indexByProximity } from './proximity-index';

/** A workload, with the fields by which other objects refer to it. */
export interface ScaleTarget extends Reference {
  readonly namespace: string | null;
  /** The workload's file or construct. It is empty if the host knows neither. */
  readonly location: string;
}

export interface LocatedAutoscaler {
  readonly autoscaler: Autoscaler;
  readonly location: string;
}

/** Why an autoscaler's maximum is not counted in any total. */
export type UnmatchedReason = 'no-target' | 'several-namespaces' | 'outranked';

export interface AutoscalerMatches<T, S> {
  readonly matched: ReadonlyMap<T, S>;
  readonly unmatched: ReadonlyMap<S, UnmatchedReason>;
}

const toKindAndName = ({ kind, name }: Reference): string => `${kind}/${name}`;
const toKey = (namespace: string | null, reference: Reference): string =>
  `${namespace ?? DEFAULT_NAMESPACE}/${toKindAndName(reference)}`;
const getMaxReplicas = ({ autoscaler }: LocatedAutoscaler): number => autoscaler.bounds.maxReplicas ?? Infinity;

/** Returns a function that resolves a workload's reference to the nearest matching workload in the same namespace. */
export function createReferenceResolver<T extends ScaleTarget>(
  targets: readonly T[],
): (from: T, to: Reference) => T | undefined {
  const byKey = indexByProximity(targets, (target) => toKey(target.namespace, target));
  return (from, to) => byKey.get(toKey(from.namespace, to))?.nearest(from.location).at(-1);
}

/**
 * Matches each autoscaler to the nearest workload that fits its target. If a workload gets several autoscalers, the
 * nearest wins, and then the one with the largest maximum.
 */
export function matchAutoscalers<T extends ScaleTarget, S extends LocatedAutoscaler>(
  targets: readonly T[],
  scalers: readonly S[],
): AutoscalerMatches<T, S> {
  const wanted = new Set(scalers.map(({ autoscaler: { target } }) => target && toKindAndName(target)));
  const named = wanted.size === 0 ? [] : targets.filter((target) => wanted.has(toKindAndName(target)));
  const byName = indexByProximity(named, toKindAndName);
  const byKey = indexByProximity(named, (target) => toKey(target.namespace, target));
  const getNamespace = ({ namespace }: Pick<ScaleTarget, 'namespace'>): string => namespace ?? DEFAULT_NAMESPACE;

  // Charts often set the namespace on only one of the two objects, and leave the other's to the install.
  const findMatches = ({ autoscaler: { namespace, target }, location }: S): readonly T[] => {
    if (target === undefined) return [];
    const nearestIn = (space: string | null): readonly T[] => byKey.get(toKey(space, target))?.nearest(location) ?? [];
    if (namespace !== null) {
      const stated = nearestIn(namespace);
      return stated.length > 0 ? stated : nearestIn(null).filter((each) => each.namespace === null);
    }
    const any = byName.get(toKindAndName(target))?.nearest(location) ?? [];
    const sameNamespace = any.filter((each) => getNamespace(each) === DEFAULT_NAMESPACE);
    return sameNamespace.length > 0 ? sameNamespace : any;
  };

  const unmatched = new Map<S, UnmatchedReason>();
  const candidatesByTarget = new Map<T, S[]>();
  for (const scaler of scalers) {
    const matches = findMatches(scaler);
    const { size } = new Set(matches.map(getNamespace));
    if (size !== 1) unmatched.set(scaler, size === 0 ? 'no-target' : 'several-namespaces');
    for (const target of size === 1 ? matches : []) {
      if (candidatesByTarget.get(target)?.push(scaler) === undefined) candidatesByTarget.set(target, [scaler]);
    }
  }

  const matched = new Map<T, S>();
  for (const [target, candidates] of candidatesByTarget) {
    const sameNamespace = candidates.filter(({ autoscaler }) => getNamespace(autoscaler) === getNamespace(target));
    const kept = pickAutoscaler(sameNamespace.length > 0 ? sameNamespace : candidates, target.location);
    if (kept === undefined) continue;
    matched.set(target, kept);
    for (const candidate of candidates)
      if (getMaxReplicas(candidate) > getMaxReplicas(kept)) unmatched.set(candidate, 'outranked');
  }
  for (const kept of matched.values()) unmatched.delete(kept);
  return { matched, unmatched };
}

function pickAutoscaler<S extends LocatedAutoscaler>(candidates: readonly S[], location: string): S | undefined {
  if (candidates.length === 1) return candidates[0];
  const getMinReplicas = ({ autoscaler }: LocatedAutoscaler): number => autoscaler.bounds.minReplicas ?? 0;
  const nearest = indexByProximity(candidates, () => '')
    .get('')
    ?.nearest(location);
  return nearest?.toSorted((a, b) => getMaxReplicas(b) - getMaxReplicas(a) || getMinReplicas(b) - getMinReplicas(a))[0];
}

/** Completes the sentence "… is not counted in the budget: ". */
export function describeUnmatchedAutoscaler({ target }: Autoscaler, reason: UnmatchedReason): string {
  if (target === undefined) return 'its target is not known.';
  const title = `${target.kind} ${target.name}`;
  if (reason === 'outranked')
    return `${title} has a nearer autoscaler, with a lower maximum. Check each set of files separately.`;
  if (reason === 'several-namespaces')
    return `it states no namespace, and several namespaces have a ${title}. State its namespace.`;
  return `it scales ${title}, which is not in the input. Check the two together.`;
}
