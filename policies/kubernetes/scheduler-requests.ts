import { getAmount, type Container, type Pod, type ResourceList } from './pod';
import { max, perResource, type Amounts, type Quantity, type ResourceName } from './quantity';
import type { PodStatus } from './read-status';
import { computeEffectiveRequests, findPeak } from './requests';
import type { Cluster } from './versions';

type ResourceLists = readonly (ResourceList | undefined)[];

export function findLargestAmount(lists: ResourceLists, resource: ResourceName): Quantity {
  return lists.reduce((largest, list) => max(largest, getAmount(list, resource)), 0n);
}

/** Returns the CPU and memory that the scheduler reserves for a defaulted pod, allowing for a resize in progress. */
export function computeSchedulerRequests(pod: Pod, status: PodStatus | undefined, cluster: Cluster): Amounts {
  return status === undefined || !cluster.can.resize
    ? computeEffectiveRequests(pod)
    : computeRunningRequests(pod, status, cluster);
}

/**
 * During a resize the scheduler reserves the most that the pod may hold: the largest of its desired, allocated and
 * actual requests. The desired requests of an Infeasible resize never take effect, so they are left out.
 */
function computeRunningRequests(pod: Pod, status: PodStatus, { can }: Cluster): Amounts {
  const isInfeasible = (can.resizeConditions ? status.pending?.reason : status.resize) === 'Infeasible';
  const desired = (spec: ResourceList): ResourceList | undefined => (isInfeasible ? undefined : spec);

  const getLists = ({ name, role, requests }: Container): ResourceLists => {
    const reported =
      role === 'regular' || (role === 'sidecar' && can.resizeSidecars) ? status.containers.get(name) : undefined;
    if (reported && can.chargesAllocatedAlone) return [desired(requests), reported.allocated];
    if (!reported?.actual) return [requests];
    return [desired(requests), reported.actual.requests, can.chargesActualAlone ? undefined : reported.allocated];
  };
  const sumOfLargest = (resource: ResourceName): Quantity =>
    findPeak(pod.containers, (container) => findLargestAmount(getLists(container), resource));

  const largestOfSums = (resource: ResourceName): Quantity => {
    const total = (getList: (container: Container) => ResourceList | undefined): Quantity =>
      findPeak(pod.containers, (container) => getAmount(getList(container), resource));
    const spec = total(({ requests }) => desired(requests));
    if (can.resizePodLevel && status.allocated && status.actual?.requests) {
      return max(spec, findLargestAmount([status.allocated, status.actual.requests], resource));
    }
    const allocated = ({ name, requests }: Container): ResourceList | undefined =>
      status.containers.get(name)?.allocated ?? desired(requests);
    const actual = (container: Container): ResourceList | undefined =>
      status.containers.get(container.name)?.actual?.requests ?? allocated(container);
    return max(spec, max(total(allocated), total(actual)));
  };

  const podLevel = (resource: ResourceName): Quantity | undefined => {
    const spec = pod.podLevel?.requests;
    if (!spec?.size || !can.resizePodLevel || !status.actual) return spec?.get(resource);
    const lists = [desired(spec), status.actual.requests, status.allocated];
    const overrides = can.chargesLargestTotal ? lists.some((list) => list?.has(resource)) : spec.has(resource);
    return overrides ? findLargestAmount(lists, resource) : undefined;
  };

  const sumContainers = can.chargesLargestTotal ? largestOfSums : sumOfLargest;
  return perResource((resource) => (podLevel(resource) ?? sumContainers(resource)) + getAmount(pod.overhead, resource));
}
