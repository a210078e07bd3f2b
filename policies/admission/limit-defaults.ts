import type { Container, LimitRangeDefault, ListName, Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import type { NamespaceDefault } from '../workloads/cluster/defaults';
import type { AdmissionContext } from '../workloads/cluster/admission-context';

/** A request or limit that a container does not set, and for which the LimitRanges give different defaults. */
export interface DefaultConflict extends Pick<NamespaceDefault, 'list' | 'resource' | 'candidates'> {
  readonly block: Container;
}

export interface DefaultedPod {
  readonly pod: Pod;
  readonly conflicts: readonly DefaultConflict[];
}

/**
 * Gives each container the LimitRange defaults that it lacks. Where the defaults conflict, the quantity stays unset.
 */
export function applyLimitRangeDefaults(pod: Pod, { defaults }: AdmissionContext): DefaultedPod {
  const conflicts: DefaultConflict[] = [];
  if (defaults.length === 0) return { pod, conflicts };
  const fill = (block: Container): Container => {
    const filled: Partial<Record<ListName, Map<string, Quantity>>> = {};
    const given: LimitRangeDefault[] = [];
    for (const { list, resource, candidates, effective } of defaults) {
      if (block[list].has(resource)) continue;
      if (effective === undefined) conflicts.push({ block, list, resource, candidates });
      else {
        (filled[list] ??= new Map(block[list])).set(resource, effective.amount);
        given.push({ list, resource, by: effective.range.title });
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
