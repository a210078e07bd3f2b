import { amountIn, type Container, type ListName, type Pod } from './pod';
import { max, perResource, type Amounts, type Quantity } from './quantity';

/**
 * The groups of containers that run at the same time. First the regular containers with all sidecars,
 * then each plain init container with the sidecars that start before it.
 */
export function phasesOf(containers: readonly Container[]): (readonly Container[])[] {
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

/** What the scheduler charges for a defaulted spec: the pod-level request or else the aggregate, plus overhead. */
export function effectiveRequests(pod: Pod): Amounts {
  return perResource(
    (resource) =>
      (pod.podLevel?.requests.get(resource) ?? aggregate(pod.containers, 'requests', resource)) +
      amountIn(pod.overhead, resource),
  );
}
