import { LIST_NAMES, type ListName } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { LimitRange } from './cluster-object';

export interface Offer {
  readonly range: LimitRange;
  readonly amount: Quantity;
}

/** What the LimitRanges of a namespace give a container that lacks one figure. */
export interface Default {
  readonly list: ListName;
  readonly resource: string;
  readonly offers: readonly Offer[];
  /** Undefined where the offers differ, as the API server takes them in no fixed order, or where all are in doubt. */
  readonly settled: Offer | undefined;
}

export function defaultsOf(certain: readonly LimitRange[], doubtful: readonly LimitRange[]): Default[] {
  const ranges = [...certain, ...doubtful];
  return LIST_NAMES.flatMap((list) =>
    [...new Set(ranges.flatMap(({ spec }) => [...spec.defaults[list].keys()]))].map((resource) => {
      const offers = ranges.flatMap((range) => {
        const amount = range.spec.defaults[list].get(resource);
        return amount === undefined ? [] : { range, amount };
      });
      const first = offers.find(({ range }) => certain.includes(range));
      const settled = offers.every(({ amount }) => amount === first?.amount) ? first : undefined;
      return { list, resource, offers, settled };
    }),
  );
}
