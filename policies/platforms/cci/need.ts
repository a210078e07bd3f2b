import { LIST_NAMES, type Container, type ListName, type ResourceBlock } from '../../kubernetes/pod';
import { GIB, MIB, type Quantity, type ResourceName } from '../../kubernetes/quantity';
import { listStartupPhases, sumBlocks } from '../../kubernetes/requests';
import type { Flavor } from '../catalog';
import type { Need, NeedTerm } from '../need';

/** The memory that `resource.cci.io/memory-reservation` adds to the need. */
export const RESERVATION: Quantity = GIB;

/**
 * Computes what CCI rounds up. Separately for CPU and memory, the need is the largest of:
 *   the summed requests of the containers and sidecars,
 *   an init container's request with those of the sidecars before it,
 *   any one container's limit,
 *   the pod-level request or limit.
 */
export function computeCciNeed(
  containers: readonly Container[],
  podLevel: ResourceBlock | undefined,
  reserves: boolean,
): Need {
  const phases = listStartupPhases(containers);
  const cpu = findLargestTerm(phases, containers, podLevel, 'cpu');
  const memory = findLargestTerm(phases, containers, podLevel, 'memory');
  const reserved = reserves ? RESERVATION : 0n;
  return { cpu: cpu.amount, memory: memory.amount + reserved, terms: { cpu, memory }, reserved };
}

function findLargestTerm(
  phases: readonly (readonly Container[])[],
  containers: readonly Container[],
  podLevel: ResourceBlock | undefined,
  resource: ResourceName,
): NeedTerm {
  let largest = createTerm('requests', 'requests', phases[0] ?? [], resource);
  for (const phase of phases.slice(1)) largest = larger(largest, createTerm('init', 'requests', phase, resource));
  for (const container of containers) largest = larger(largest, createTerm('limit', 'limits', [container], resource));
  if (podLevel)
    for (const list of LIST_NAMES) largest = larger(largest, createTerm('pod-level', list, [podLevel], resource));
  return largest;
}

function createTerm(
  kind: NeedTerm['kind'],
  list: ListName,
  blocks: NeedTerm['blocks'],
  resource: ResourceName,
): NeedTerm {
  return { kind, list, blocks, amount: sumBlocks(blocks, list, resource) };
}

function larger(first: NeedTerm, second: NeedTerm): NeedTerm {
  return second.amount > first.amount ? second : first;
}

/** Above 2 GiB, CCI keeps 400 MiB and 20 MiB for each GiB (user guide, page cci_01_1145). */
export function usableMemory({ amounts: { memory } }: Flavor): Quantity {
  return memory <= 2n * GIB ? memory : memory - 400n * MIB - (20n * memory) / 1024n;
}
