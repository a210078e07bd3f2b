import { amountIn, type Container, type ListName, type Pod } from './pod';
import { max, perResource, type Amounts, type Quantity } from './quantity';

const isPlainInit = ({ role }: Container): boolean => role === 'init';

/**
 * The groups of containers that run at the same time. First the regular containers with all sidecars,
 * then each plain init container with the sidecars that start before it.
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

export function sumOf(containers: readonly Container[], amountOf: (container: Container) => Quantity): Quantity {
  let sum = 0n;
  for (const container of containers) sum += amountOf(container);
  return sum;
}

/** The largest sum over the phases. */
export function peakOf(containers: readonly Container[], amountOf: (container: Container) => Quantity): Quantity {
  return phasesOf(containers).reduce((peak, phase) => max(peak, sumOf(phase, amountOf)), 0n);
}

export function aggregate(containers: readonly Container[], list: ListName, resource: string): Quantity {
  return peakOf(containers, (container) => amountIn(container[list], resource));
}

/** The pod-level figure or else the aggregate, without overhead. Undefined where nothing states the figure. */
export function totalOf({ containers, podLevel }: Pod, list: ListName, resource: string): Quantity | undefined {
  const stated = podLevel?.[list].get(resource);
  if (stated !== undefined || !containers.some((container) => container[list].has(resource))) return stated;
  return aggregate(containers, list, resource);
}

/** What the scheduler charges for a defaulted spec: the pod-level request or else the aggregate, plus overhead. */
export function effectiveRequests(pod: Pod): Amounts {
  return perResource((resource) => {
    const requested = pod.podLevel?.requests.get(resource) ?? aggregate(pod.containers, 'requests', resource);
    return requested + amountIn(pod.overhead, resource);
  });
}
