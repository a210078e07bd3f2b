import { LIST_NAMES, type ListName } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { LimitRange } from './cluster-object';

/** The default that one LimitRange sets. */
export interface DefaultCandidate {
  readonly range: LimitRange;
  readonly amount: Quantity;
}

/** What the LimitRanges of a namespace give a container that lacks a certain request or limit. */
export interface NamespaceDefault {
  readonly list: ListName;
  readonly resource: string;
  readonly candidates: readonly DefaultCandidate[];
  /**
   * The default that takes effect. It is undefined if the candidates differ, because the API server applies LimitRanges
   * in no fixed order, or if none of them is certain to apply.
   */
  readonly effective: DefaultCandidate | undefined;
}

export function collectLimitRangeDefaults(
  certain: readonly LimitRange[],
  uncertain: readonly LimitRange[],
): NamespaceDefault[] {
  const ranges = [...certain, ...uncertain];
  return LIST_NAMES.flatMap((list) =>
    [...new Set(ranges.flatMap(({ spec }) => [...spec.defaults[list].keys()]))].map((resource) => {
      const candidates = ranges.flatMap((range) => {
        const amount = range.spec.defaults[list].get(resource);
        return amount === undefined ? [] : { range, amount };
      });
      const first = candidates.find(({ range }) => certain.includes(range));
      const effective = candidates.every(({ amount }) => amount === first?.amount) ? first : undefined;
      return { list, resource, candidates, effective };
    }),
  );
}
