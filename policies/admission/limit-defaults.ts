import type { Container, Given, ListName, Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import type { Default } from '../workloads/cluster/defaults';
import type { Surroundings } from '../workloads/cluster/surroundings';

/** A figure that a container does not state, and that has no one default. */
export interface Conflict extends Pick<Default, 'list' | 'resource' | 'candidates'> {
  readonly block: Container;
}

export interface Defaulted {
  readonly pod: Pod;
  readonly conflicts: readonly Conflict[];
}

/** Gives each container the requests and limits that it lacks. A figure that is not settled is left open. */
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
    // A spread that adds fields gets a shape of its own in V8, which slows all that reads the container.
    return Object.assign({}, block, filled, {
      written: block.written ?? block,
      given: block.given?.concat(given) ?? given,
    });
  };
  return { pod: { ...pod, containers: pod.containers.map(fill) }, conflicts };
}
