import type { Container, Given, ListName, Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import type { Default } from '../workloads/cluster/defaults';
import type { Surroundings } from '../workloads/cluster/surroundings';

/** A request or limit that a container does not set, and for which the LimitRanges give different defaults. */
export interface Conflict extends Pick<Default, 'list' | 'resource' | 'candidates'> {
  readonly block: Container;
}

export interface Defaulted {
  readonly pod: Pod;
  readonly conflicts: readonly Conflict[];
}

/**
 * Gives each container the LimitRange defaults that it lacks. Where the defaults conflict, the quantity stays unset.
 */
export function applyDefaults(pod: Pod, { defaults }: Surroundings): Defaulted {
  const conflicts: Conflict[] = [];
  if (defaults.length === 0) return { pod, conflicts };
  const fill = (block: Container): Container => {
    const filled: Partial<Record<ListName, Map<string, Quantity>>> = {};
    const given: Given[] = [];
    for (const { list, resource, candidates, settled } of defaults) {
      if (block[list].has(resource)) continue;
      if (settled === undefined) conflicts.push({ block, list, resource, candidates });
      else {
        (filled[list] ??= new Map(block[list])).set(resource, settled.amount);
        given.push({ list, resource, by: settled.range.title });
      }
    }
    if (given.length === 0) return block;
    // In V8, a spread that adds fields gives each copy its own hidden class, which slows all code that reads it.
    return Object.assign({}, block, filled, {
      written: block.written ?? block,
      given: block.given?.concat(given) ?? given,
    });
  };
  return { pod: { ...pod, containers: pod.containers.map(fill) }, conflicts };
}
