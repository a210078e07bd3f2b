import type { JsonObject } from '../util/json';
import { findLargestAmount } from '../kubernetes/scheduler-requests';
import { peekText } from '../kubernetes/field-reader';
import { getAmount, type Container, type Pod } from '../kubernetes/pod';
import {
  ONE,
  perResource,
  RESOURCES,
  roundUp,
  type Amounts,
  type Quantity,
  type ResourceName,
} from '../kubernetes/quantity';
import type { PodStatus } from '../kubernetes/read-status';
import { findPeak } from '../kubernetes/requests';
import type { Cluster } from '../kubernetes/versions';

const QUEUE = 'yunikorn.apache.org/queue';

function isInfeasible(status: PodStatus | undefined): boolean {
  return status?.resize === 'Infeasible' || status?.pending?.reason === 'Infeasible';
}

/** Computes the requests that YuniKorn 1.9 counts for a pod. It follows GetPodResource in apache/yunikorn-k8shim. */
export function computeYunikornRequests(pod: Pod, status: PodStatus | undefined): Amounts {
  return perResource((resource) => {
    const whole = (amount: Quantity): Quantity => roundUp(amount, resource);
    const countContainer = ({ name, requests }: Container): Quantity => {
      const { allocated, actual } = status?.containers.get(name) ?? {};
      return whole(
        findLargestAmount(
          actual && isInfeasible(status) ? [actual.requests] : [requests, allocated, actual?.requests],
          resource,
        ),
      );
    };
    return (
      whole(pod.podLevel?.requests.get(resource) ?? findPeak(pod.containers, countContainer)) +
      whole(getAmount(pod.overhead, resource))
    );
  });
}

/** Returns the pod's YuniKorn queue, or null for a pod of another scheduler, which counts only toward its node. */
export function findYunikornQueue(pod: JsonObject): string | null {
  const scheduler = peekText(pod, 'spec', 'schedulerName');
  if (scheduler !== undefined && scheduler !== 'yunikorn') return null;
  const queue =
    peekText(pod, 'metadata', 'labels', QUEUE) ??
    peekText(pod, 'metadata', 'annotations', QUEUE) ??
    peekText(pod, 'metadata', 'labels', 'queue');
  return queue ?? (scheduler === undefined ? null : '(by placement rules)');
}

/** Explains why YuniKorn and the Kubernetes scheduler count different requests for this pod. Empty if they agree. */
export function explainYunikornDifferences(
  pod: Pod,
  status: PodStatus | undefined,
  kubernetes: Amounts,
  cluster: Cluster,
): string[] {
  const yunikorn = computeYunikornRequests(pod, status);
  const why = (resource: ResourceName): string => {
    const gap = yunikorn[resource] - kubernetes[resource];
    if (resource === 'memory' && gap > 0n && gap <= ONE * BigInt(pod.containers.length))
      return 'YuniKorn rounds each container up to whole bytes.';
    if (pod.podLevel?.requests.has(resource))
      return 'YuniKorn takes a pod-level request from the spec alone, even during a resize.';
    if (isInfeasible(status))
      return `For an Infeasible resize YuniKorn charges only what is in force, and Kubernetes ${cluster.version} does not.`;
    if (cluster.can.chargesLargestTotal)
      return "YuniKorn sums each container's largest request, and Kubernetes takes the largest total.";
    return `YuniKorn reads requests in the status that Kubernetes ${cluster.version} ignores.`;
  };
  const differing = RESOURCES.filter((resource) => yunikorn[resource] !== roundUp(kubernetes[resource], resource));
  return [...new Set(differing.map(why))];
}
