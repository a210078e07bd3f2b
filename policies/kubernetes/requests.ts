import { getAmount, type Container, type ListName, type Pod, type ResourceBlock } from './pod';
import { max, perResource, type Amounts, type Quantity } from './quantity';

const isPlainInit = ({ role }: Container): boolean => role === 'init';

/**
 * Returns the groups of containers that run at the same time. The first is the regular containers with all sidecars.
 * Each of the others is a plain init container with the sidecars that start before it.
 */
export function listStartupPhases(containers: readonly Container[]): (readonly Container[])[] {
  if (!containers.some(isPlainInit)) return [containers];
  const running: Container[] = [];
  const phases = [running];
  for (const container of containers) {
    if (container.role === 'init') phases.push([...running.filter(({ role }) => role === 'sidecar'), container]);
    else running.push(container);
  }
  return phases;
}

export function sumAmounts<Item>(items: readonly Item[], toAmount: (item: Item) => Quantity): Quantity {
  return items.reduce((sum, item) => sum + toAmount(item), 0n);
}

/** Adds up one request or limit over the blocks. */
export function sumBlocks(blocks: readonly ResourceBlock[], list: ListName, resource: string): Quantity {
  return sumAmounts(blocks, (block) => getAmount(block[list], resource));
}

/** Returns the largest sum over the pod's phases. */
export function findPeak(containers: readonly Container[], toAmount: (container: Container) => Quantity): Quantity {
  return listStartupPhases(containers).reduce((peak, phase) => max(peak, sumAmounts(phase, toAmount)), 0n);
}

/** Returns the containers' combined request or limit, as Kubernetes computes it. */
export function aggregate(containers: readonly Container[], list: ListName, resource: string): Quantity {
  return findPeak(containers, (container) => getAmount(container[list], resource));
}

/**
 * Returns the pod-level quantity, or else the containers' aggregate, without overhead. It is undefined if neither is
 * set.
 */
export function computePodTotal({ containers, podLevel }: Pod, list: ListName, resource: string): Quantity | undefined {
  const stated = podLevel?.[list].get(resource);
  if (stated !== undefined || !containers.some((container) => container[list].has(resource))) return stated;
  return aggregate(containers, list, resource);
}

/**
 * Returns what the scheduler reserves for a defaulted pod: the pod-level request or else the aggregate, plus overhead.
 */
export function computeEffectiveRequests({ podLevel, containers, overhead }: Pod): Amounts {
  return perResource((resource) => {
    const requested = podLevel?.requests.get(resource) ?? aggregate(containers, 'requests', resource);
    return requested + getAmount(overhead, resource);
  });
}
