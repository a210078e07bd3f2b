import { amountIn, type Container, type Pod, type ResourceList } from './pod';
import { max, perResource, type Amounts, type Quantity, type Resource } from './quantity';
import type { PodStatus } from './read-status';
import { effectiveRequests, peakOf } from './requests';
import type { Cluster } from './versions';

type Lists = readonly (ResourceList | undefined)[];

export function largestIn(lists: Lists, resource: Resource): Quantity {
  return lists.reduce((largest, list) => max(largest, amountIn(list, resource)), 0n);
}

/** Returns the CPU and memory that the scheduler reserves for a defaulted pod, allowing for a resize in progress. */
export function schedulerCharge(pod: Pod, status: PodStatus | undefined, cluster: Cluster): Amounts {
  return status === undefined || !cluster.can.resize
    ? effectiveRequests(pod)
    : chargeWhileRunning(pod, status, cluster);
}

/**
 * During a resize the scheduler reserves the most that the pod may hold: the largest of its desired, allocated and
 * actual requests. The desired requests of an Infeasible resize never take effect, so they are left out.
 */
function chargeWhileRunning(pod: Pod, status: PodStatus, { can }: Cluster): Amounts {
  const isInfeasible = (can.resizeConditions ? status.pending?.reason : status.resize) === 'Infeasible';
  const wanted = (spec: ResourceList): ResourceList | undefined => (isInfeasible ? undefined : spec);

  const listsOf = ({ name, role, requests }: Container): Lists => {
    const reported =
      role === 'regular' || (role === 'sidecar' && can.resizeSidecars) ? status.containers.get(name) : undefined;
    if (reported && can.chargesAllocatedAlone) return [wanted(requests), reported.allocated];
    if (!reported?.actual) return [requests];
    return [wanted(requests), reported.actual.requests, can.chargesActualAlone ? undefined : reported.allocated];
  };
  const sumOfLargest = (resource: Resource): Quantity =>
    peakOf(pod.containers, (container) => largestIn(listsOf(container), resource));

  const largestOfSums = (resource: Resource): Quantity => {
    const total = (listOf: (container: Container) => ResourceList | undefined): Quantity =>
      peakOf(pod.containers, (container) => amountIn(listOf(container), resource));
    const spec = total(({ requests }) => wanted(requests));
    if (can.resizePodLevel && status.allocated && status.actual?.requests) {
      return max(spec, largestIn([status.allocated, status.actual.requests], resource));
    }
    const allocated = ({ name, requests }: Container): ResourceList | undefined =>
      status.containers.get(name)?.allocated ?? wanted(requests);
    const actual = (container: Container): ResourceList | undefined =>
      status.containers.get(container.name)?.actual?.requests ?? allocated(container);
    return max(spec, max(total(allocated), total(actual)));
  };

  const podLevel = (resource: Resource): Quantity | undefined => {
    const spec = pod.podLevel?.requests;
    if (!spec?.size || !can.resizePodLevel || !status.actual) return spec?.get(resource);
    const lists = [wanted(spec), status.actual.requests, status.allocated];
    const overrides = can.chargesLargestTotal ? lists.some((list) => list?.has(resource)) : spec.has(resource);
    return overrides ? largestIn(lists, resource) : undefined;
  };

  const ofContainers = can.chargesLargestTotal ? largestOfSums : sumOfLargest;
  return perResource((resource) => (podLevel(resource) ?? ofContainers(resource)) + amountIn(pod.overhead, resource));
}
