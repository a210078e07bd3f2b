import { LIST_NAMES, type Container, type ListName, type Requirements } from '../../kubernetes/pod';
import { GIB, MIB, type Quantity, type Resource } from '../../kubernetes/quantity';
import { phasesOf, sumIn } from '../../kubernetes/requests';
import type { Flavor } from '../catalog';
import type { Need, Term } from '../need';

/** The memory that `resource.cci.io/memory-reservation` adds to the need. */
export const RESERVATION: Quantity = GIB;

/**
 * Computes what CCI rounds up. Separately for CPU and memory, the need is the largest of:
 *   the summed requests of the containers and sidecars,
 *   an init container's request with those of the sidecars before it,
 *   any one container's limit,
 *   the pod-level request or limit.
 */
export function needOf(containers: readonly Container[], podLevel: Requirements | undefined, reserves: boolean): Need {
  const phases = phasesOf(containers);
  const cpu = largestTerm(phases, containers, podLevel, 'cpu');
  const memory = largestTerm(phases, containers, podLevel, 'memory');
  const reserved = reserves ? RESERVATION : 0n;
  return { cpu: cpu.amount, memory: memory.amount + reserved, terms: { cpu, memory }, reserved };
}

function largestTerm(
  phases: readonly (readonly Container[])[],
  containers: readonly Container[],
  podLevel: Requirements | undefined,
  resource: Resource,
): Term {
  let largest = termOf('requests', 'requests', phases[0] ?? [], resource);
  for (const phase of phases.slice(1)) largest = larger(largest, termOf('init', 'requests', phase, resource));
  for (const container of containers) largest = larger(largest, termOf('limit', 'limits', [container], resource));
  if (podLevel)
    for (const list of LIST_NAMES) largest = larger(largest, termOf('pod-level', list, [podLevel], resource));
  return largest;
}

function termOf(kind: Term['kind'], list: ListName, blocks: Term['blocks'], resource: Resource): Term {
  return { kind, list, blocks, amount: sumIn(blocks, list, resource) };
}

function larger(first: Term, second: Term): Term {
  return second.amount > first.amount ? second : first;
}

/** Above 2 GiB, CCI keeps 400 MiB and 20 MiB for each GiB (user guide, page cci_01_1145). */
export function usableMemory({ amounts: { memory } }: Flavor): Quantity {
  return memory <= 2n * GIB ? memory : memory - 400n * MIB - (20n * memory) / 1024n;
}
