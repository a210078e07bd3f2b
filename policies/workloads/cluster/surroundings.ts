import type { Pod } from '../../kubernetes/pod';
import { isKind, type ClusterObject, type LimitRange, type NamespaceSpec, type Quota } from './cluster-object';

/** The objects that admission reads for one pod, in an order that does not depend on the input's. */
export interface Surroundings {
  /** Undefined where the Namespace was not given. */
  readonly namespace: NamespaceSpec | undefined;
  readonly limitRanges: readonly LimitRange[];
  readonly quotas: readonly Quota[];
  readonly runtimeClasses: readonly ClusterObject<'RuntimeClass'>[];
  /** What a pod gets that names no PriorityClass. */
  readonly defaultPriorityClass: string | undefined;
  readonly doubts: readonly Doubt[];
  /** The LimitRanges among the doubts. */
  readonly doubtfulRanges: readonly LimitRange[];
}

/** An object that may not apply as it is written, such as that of one overlay. It refuses nothing. */
export interface Doubt {
  readonly object: ClusterObject;
  readonly cause: 'unknown' | 'unplaced' | 'copies' | 'patched' | 'unrendered';
}

export function surroundingsOf(objects: readonly ClusterObject[], doubts: readonly Doubt[] = []): Surroundings {
  const defaults = objects.filter((each) => isKind(each, 'PriorityClass')).filter(({ spec }) => spec.isDefault);
  return {
    namespace: objects.find((each) => isKind(each, 'Namespace'))?.spec,
    limitRanges: objects.filter((each) => isKind(each, 'LimitRange')),
    quotas: objects.filter((each) => isKind(each, 'ResourceQuota')),
    runtimeClasses: objects.filter((each) => isKind(each, 'RuntimeClass')),
    // Of several, the API server takes the lowest.
    defaultPriorityClass: defaults.sort((a, b) => a.spec.value - b.spec.value)[0]?.name,
    doubts,
    doubtfulRanges: doubts.map(({ object }) => object).filter((object) => isKind(object, 'LimitRange')),
  };
}

export const NO_SURROUNDINGS: Surroundings = surroundingsOf([]);

export function withoutLimitRanges(surroundings: Surroundings): Surroundings {
  return { ...surroundings, limitRanges: [], doubtfulRanges: [] };
}

export function runtimeClassOf(
  { traits }: Pod,
  { runtimeClasses }: Surroundings,
): ClusterObject<'RuntimeClass'> | undefined {
  return traits && runtimeClasses.find(({ name }) => name === traits.runtimeClass);
}
