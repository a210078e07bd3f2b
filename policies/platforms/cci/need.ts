import { amountIn, LIST_NAMES, type Container, type ListName, type Requirements } from '../../kubernetes/pod';
import { GIB, MIB, type Quantity, type Resource } from '../../kubernetes/quantity';
import { phasesOf, sumOf } from '../../kubernetes/requests';
import type { Flavor } from '../catalog';
import type { Need, Term } from '../need';

/** What `resource.cci.io/memory-reservation` adds to the need. */
export const RESERVATION: Quantity = GIB;

/**
 * For CPU and memory apart, the need is the largest of:
 *   the summed requests of the containers and sidecars,
 *   an init container's request with those of the sidecars before it,
 *   any one container's limit,
 *   the pod-level request or limit.
 */
export function needOf(containers: readonly Container[], podLevel: Requirements | undefined, reserves: boolean): Need {
  const phases = phasesOf(containers);
  const running = phases[0] ?? [];
  const inits = phases.slice(1);
  const largestTerm = (resource: Resource): Term => {
    const requestOf = (container: Container): Quantity => amountIn(container.requests, resource);
    let largest: Term = { kind: 'requests', list: 'requests', blocks: running, amount: sumOf(running, requestOf) };
    const consider = (kind: Term['kind'], list: ListName, blocks: Term['blocks'], amount: Quantity): void => {
      if (amount > largest.amount) largest = { kind, list, blocks, amount };
    };
    for (const phase of inits) consider('init', 'requests', phase, sumOf(phase, requestOf));
    for (const container of containers) consider('limit', 'limits', [container], amountIn(container.limits, resource));
    if (podLevel)
      for (const list of LIST_NAMES) consider('pod-level', list, [podLevel], amountIn(podLevel[list], resource));
    return largest;
  };
  const terms = { cpu: largestTerm('cpu'), memory: largestTerm('memory') };
  const reserved = reserves ? RESERVATION : 0n;
  return { cpu: terms.cpu.amount, memory: terms.memory.amount + reserved, terms, reserved };
}

/** Above 2 GiB, CCI keeps 400 MiB and 20 MiB for each GiB (user guide, page cci_01_1145). */
export function usableMemory({ amounts: { memory } }: Flavor): Quantity {
  return memory <= 2n * GIB ? memory : memory - 400n * MIB - (20n * memory) / 1024n;
}
