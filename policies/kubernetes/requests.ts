import { amountIn, type Container, type ListName, type Pod, type Requirements } from './pod';
import { max, type Amounts, type Quantity, type Resource } from './quantity';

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

/** This and `aggregate` run for every pod, and so take no function as `sumOf` and `peakOf` do. */
export function sumIn(blocks: readonly Requirements[], list: ListName, resource: string): Quantity {
  let sum = 0n;
  for (const block of blocks) sum += amountIn(block[list], resource);
  return sum;
}

/** The largest sum over the phases. */
export function peakOf(containers: readonly Container[], amountOf: (container: Container) => Quantity): Quantity {
  let peak = 0n;
  for (const phase of phasesOf(containers)) peak = max(peak, sumOf(phase, amountOf));
  return peak;
}

export function aggregate(containers: readonly Container[], list: ListName, resource: string): Quantity {
  let peak = 0n;
  for (const phase of phasesOf(containers)) peak = max(peak, sumIn(phase, list, resource));
  return peak;
}

/** The pod-level figure or else the aggregate, without overhead. Undefined where nothing states the figure. */
export function totalOf({ containers, podLevel }: Pod, list: ListName, resource: string): Quantity | undefined {
  const stated = podLevel?.[list].get(resource);
  if (stated !== undefined || !containers.some((container) => container[list].has(resource))) return stated;
  return aggregate(containers, list, resource);
}

/** What the scheduler charges for a defaulted spec: the pod-level request or else the aggregate, plus overhead. */
export function effectiveRequests(pod: Pod): Amounts {
  return { cpu: effectiveRequest(pod, 'cpu'), memory: effectiveRequest(pod, 'memory') };
}

function effectiveRequest({ podLevel, containers, overhead }: Pod, resource: Resource): Quantity {
  const requested = podLevel?.requests.get(resource) ?? aggregate(containers, 'requests', resource);
  return requested + amountIn(overhead, resource);
}
