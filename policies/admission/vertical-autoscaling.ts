import { getAmount, type Container, type Pod } from '../kubernetes/pod';
import { max, min, RESOURCES, type Quantity, type ResourceName } from '../kubernetes/quantity';
import type { AdmissionContext } from '../workloads/cluster/admission-context';
import { findContainerPolicy, type ContainerPolicy } from '../workloads/cluster/vertical-autoscaler';

/**
 * Records the VerticalPodAutoscaler's recommendation on each regular container. If the autoscaler is active and the pod
 * is new, its webhook also replaces the requests. Pod-level resources would then be too low, so such a pod keeps them.
 */
export function applyVerticalAutoscaler(pod: Pod, context: AdmissionContext, isNew: boolean): Pod {
  const autoscaler = context.verticalAutoscaler;
  if (autoscaler === undefined) return pod;
  const { isActive, recommendations } = autoscaler.spec;
  const containers = pod.containers.map((given): Container => {
    if (given.role !== 'regular') return given;
    const policy = findContainerPolicy(autoscaler.spec, given.name);
    const controlled = RESOURCES.filter((resource) => policy.controlled.includes(resource));
    const { target = [] } = recommendations.find(({ containerName }) => containerName === given.name) ?? {};
    const recommended = new Map([...target].filter(([resource]) => policy.controlled.includes(resource)));
    const container = { ...given, recommended, autoscaled: isActive ? controlled : [] };
    if (!isActive || !isNew || pod.podLevel || recommended.size === 0) return container;

    const [requests, limits] = [new Map(given.requests), new Map(given.limits)];
    for (const resource of controlled.filter((each) => recommended.has(each))) {
      const request = capRequest(container, resource, policy, context);
      requests.set(resource, request);
      if (policy.setsLimits && getAmount(limits, resource) > 0n)
        limits.set(resource, scaleLimit(given, resource, request));
    }
    return { ...container, requests, limits, written: undefined, unadjusted: container, adjustedBy: autoscaler.title };
  });
  return { ...pod, containers };
}

/** Keeps the target within the LimitRanges' bounds for a container, then within the policy's, and then below a fixed limit. */
function capRequest(
  container: Container,
  resource: ResourceName,
  policy: ContainerPolicy,
  context: AdmissionContext,
): Quantity {
  const [request, limit] = [getAmount(container.requests, resource), getAmount(container.limits, resource)];
  let amount = getAmount(container.recommended, resource);
  for (const { spec } of context.limitRanges) {
    const ceiling = spec.container?.max.get(resource);
    amount = max(amount, getAmount(spec.container?.min, resource));
    if (ceiling !== undefined)
      amount = min(amount, limit > request && request > 0n ? (ceiling * request) / limit : ceiling);
  }
  amount = max(amount, getAmount(policy.minAllowed, resource));
  amount = min(amount, policy.maxAllowed.get(resource) ?? amount);
  return policy.setsLimits || limit === 0n ? amount : min(amount, limit);
}

/** A limit keeps its ratio to the request. */
function scaleLimit({ requests, limits }: Container, resource: ResourceName, request: Quantity): Quantity {
  const before = getAmount(requests, resource);
  return before === 0n ? request : (getAmount(limits, resource) * request) / before;
}
