import { amountIn, type Container, type ListName, type Pod, type Requirements } from './pod';
import { max, perResource, type Amounts, type Quantity } from './quantity';

const isPlainInit = ({ role }: Container): boolean => role === 'init';

/**
 * Returns the groups of containers that run at the same time. The first is the regular containers with all sidecars.
 * Each of the others is a plain init container with the sidecars that start before it.
 */
export function phasesOf(containers: readonly Container[]): (readonly Container[])[] {
  if (!containers.some(isPlainInit)) return [containers];
  const running: Container[] = [];
  const phases = [running];
  for (const container of containers) {
    if (container.role === 'init') phases.push([...running.filter(({ role }) => role === 'sidecar'), container]);
    else running.push(container);
  }
  return phases;
}

export function sumOf<Item>(items: readonly Item[], amountOf: (item: Item) => Quantity): Quantity {
  return items.reduce((sum, item) => sum + amountOf(item), 0n);
}

/** Adds up one request or limit over the blocks. */
export function sumIn(blocks: readonly Requirements[], list: ListName, resource: string): Quantity {
  return sumOf(blocks, (block) => amountIn(block[list], resource));
}

/** Returns the largest sum over the pod's phases. */
export function peakOf(containers: readonly Container[], amountOf: (container: Container) => Quantity): Quantity {
  return phasesOf(containers).reduce((peak, phase) => max(peak, sumOf(phase, amountOf)), 0n);
}

/** Returns the containers' combined request or limit, as Kubernetes computes it. */
export function aggregate(containers: readonly Container[], list: ListName, resource: string): Quantity {
  return peakOf(containers, (container) => amountIn(container[list], resource));
}

/**
 * Returns the pod-level quantity, or else the containers' aggregate, without overhead. It is undefined if neither is
 * set.
 */
export function totalOf({ containers, podLevel }: Pod, list: ListName, resource: string): Quantity | undefined {
  const stated = podLevel?.[list].get(resource);
  if (stated !== undefined || !containers.some((container) => container[list].has(resource))) return stated;
  return aggregate(containers, list, resource);
}

/**
 * Returns what the scheduler reserves for a defaulted pod: the pod-level request or else the aggregate, plus overhead.
 */
export function effectiveRequests({ podLevel, containers, overhead }: Pod): Amounts {
  return perResource((resource) => {
    const requested = podLevel?.requests.get(resource) ?? aggregate(containers, 'requests', resource);
    return requested + amountIn(overhead, resource);
  });
}
