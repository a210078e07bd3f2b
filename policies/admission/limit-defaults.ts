import { LIST_NAMES, type Container, type Given, type ListName, type Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import type { LimitRange } from '../workloads/cluster/cluster-object';
import type { Surroundings } from '../workloads/cluster/surroundings';

/** A figure that a container does not state, and that comes out differently by which LimitRange gets to it first. */
export interface Conflict {
  readonly block: Container;
  readonly list: ListName;
  readonly resource: string;
  readonly offers: readonly { readonly range: LimitRange; readonly amount: Quantity }[];
}

/**
 * Gives each container the requests and limits that it lacks. The API server takes LimitRanges in no fixed order, so
 * a figure on which they differ is left open. So is one that only a doubtful LimitRange would give.
 */
export function applyDefaults(
  pod: Pod,
  { limitRanges, doubtfulRanges: doubtful }: Surroundings,
): { pod: Pod; conflicts: Conflict[] } {
  const conflicts: Conflict[] = [];
  const all = doubtful.length === 0 ? limitRanges : [...limitRanges, ...doubtful];
  if (all.length === 0) return { pod, conflicts };

  const fill = (block: Container): Container => {
    let filled = block;
    for (const list of LIST_NAMES) {
      for (const range of all) {
        for (const [resource, amount] of range.spec.defaults[list]) {
          if (filled[list].has(resource)) continue;
          const offers = offersOf(all, list, resource);
          if (offers[0]?.range !== range) continue;
          if (doubtful.includes(range) || offers.some((offer) => offer.amount !== amount)) {
            conflicts.push({ block, list, resource, offers });
          } else filled = withGiven(filled, { list, resource, by: range.title }, amount);
        }
      }
    }
    return filled;
  };
  const containers = pod.containers.map(fill);
  const isChanged = containers.some((container, index) => container !== pod.containers[index]);
  return { pod: isChanged ? { ...pod, containers } : pod, conflicts };
}

function offersOf(ranges: readonly LimitRange[], list: ListName, resource: string): Conflict['offers'] {
  const offers = [];
  for (const range of ranges) {
    const amount = range.spec.defaults[list].get(resource);
    if (amount !== undefined) offers.push({ range, amount });
  }
  return offers;
}

function withGiven(block: Container, given: Given, amount: Quantity): Container {
  return {
    ...block,
    [given.list]: new Map(block[given.list]).set(given.resource, amount),
    written: block.written ?? block,
    given: [...(block.given ?? []), given],
  };
}
