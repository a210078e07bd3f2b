import type { Pod } from '../../kubernetes/pod';
import { isKind, type ClusterObject, type LimitRange, type Quota } from './cluster-object';
import { defaultsOf, type Default } from './defaults';

/** The objects that admission reads for one pod, in an order that does not depend on the input's. */
export interface Surroundings {
  /** Undefined where the Namespace was not given. */
  readonly namespace: ClusterObject<'Namespace'> | undefined;
  readonly limitRanges: readonly LimitRange[];
  readonly defaults: readonly Default[];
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
  readonly cause: 'unknown' | 'unplaced' | 'copies' | 'patched' | 'unrendered' | 'kept';
}

export function surroundingsOf(objects: readonly ClusterObject[], doubts: readonly Doubt[] = []): Surroundings {
  const usual = objects.filter((each) => isKind(each, 'PriorityClass')).filter(({ spec }) => spec.isDefault);
  const limitRanges = objects.filter((each) => isKind(each, 'LimitRange'));
  const doubtfulRanges = doubts.map(({ object }) => object).filter((object) => isKind(object, 'LimitRange'));
  return {
    namespace: objects.find((each) => isKind(each, 'Namespace')),
    limitRanges,
    defaults: defaultsOf(limitRanges, doubtfulRanges),
    quotas: objects.filter((each) => isKind(each, 'ResourceQuota')),
    runtimeClasses: objects.filter((each) => isKind(each, 'RuntimeClass')),
    // Of several, the API server takes the lowest.
    defaultPriorityClass: usual.sort((a, b) => a.spec.value - b.spec.value)[0]?.name,
    doubts,
    doubtfulRanges,
  };
}

export const NO_SURROUNDINGS: Surroundings = surroundingsOf([]);

export function withoutLimitRanges(surroundings: Surroundings): Surroundings {
  return { ...surroundings, limitRanges: [], defaults: [], doubtfulRanges: [] };
}

export function runtimeClassOf(
  { traits }: Pod,
  { runtimeClasses }: Surroundings,
): ClusterObject<'RuntimeClass'> | undefined {
  return traits && runtimeClasses.find(({ name }) => name === traits.runtimeClass);
}
