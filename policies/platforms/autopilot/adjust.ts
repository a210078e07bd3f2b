import {
  getAmount,
  LIST_NAMES,
  type Container,
  type ListName,
  type Pod,
  type ResourceBlock,
} from '../../kubernetes/pod';
import {
  max,
  min,
  perResource,
  RESOURCES,
  type Amounts,
  type Quantity,
  type ResourceName,
} from '../../kubernetes/quantity';
import { aggregate, sumAmounts } from '../../kubernetes/requests';
import type { AutopilotInput } from './input';
import { AUTOPILOT } from './profile';
import { applyDefaultRequests, raiseTotal } from './requests';

/** Returns the container as it was before Autopilot changed it, in the template and in the pod. */
export function getUnadjusted(container: Container): Container {
  const { unadjusted: before, adjustedBy } = container;
  if (before === undefined || adjustedBy !== AUTOPILOT.name) return container;
  return getUnadjusted({ ...container, written: undefined, unadjusted: undefined, adjustedBy: undefined, ...before });
}

/**
 * Returns the admitted containers with the requests that Autopilot fills in, before it raises their total. A default
 * that it gave the template can end up lower in the pod, under a LimitRange's default limit.
 */
export function fillInRequests({ containers }: Pod, input: AutopilotInput): Container[] {
  return containers.map((admitted) => {
    const container = getUnadjusted(admitted);
    const filled = applyDefaultRequests(container, input);
    return withRequests(
      container,
      perResource((each) => min(filled[each], getAmount(admitted.requests, each))),
      true,
    );
  });
}

export function sumRunningRequests(containers: readonly Container[]): Amounts {
  const running = containers.filter(({ role }) => role !== 'init');
  return perResource((resource) => sumAmounts(running, ({ requests }) => getAmount(requests, resource)));
}

/** Returns the pod or template as Autopilot's webhook leaves it. */
export function adjustPod(pod: Pod, input: AutopilotInput): Pod {
  // If the pod level is already too low, the pod is left unchanged, so that validation reports the manifest's values.
  if (pod.podLevel && !coversContainers(pod.podLevel, pod.containers)) return pod;
  const running = pod.containers.filter(({ role }) => role !== 'init').map((each) => applyDefaultRequests(each, input));
  const summed = perResource((resource) => sumAmounts(running, (amounts) => amounts[resource]));
  // podfit does not know the bounds of a compute class that it does not size.
  const total = input.unsized ? summed : raiseTotal(summed, input).total;
  const regular = pod.containers.filter(({ role }) => role === 'regular');
  const primary = regular.find(({ name }) => name === input.primary) ?? regular[0];

  const raised = (container: Container): Amounts => {
    const own = applyDefaultRequests(container, input);
    return container === primary ? perResource((each) => own[each] + total[each] - summed[each]) : own;
  };
  // Sidecars run at the same time as an init container, so giving it the regular containers' sum adds no cost.
  const forInit = perResource((resource) => sumAmounts(regular, (container) => raised(container)[resource]));
  const containers = pod.containers.map((container) => {
    const own = raised(container);
    const requests = container.role === 'init' ? perResource((each) => own[each] || forInit[each]) : own;
    return withRequests(container, requests, input.bursts);
  });
  return { ...pod, containers, podLevel: pod.podLevel && raisePodLevel(pod.podLevel, containers) };
}

/**
 * Without bursting, each limit is set to its request. With bursting, a limit is only raised if it is below the request.
 */
function withRequests(container: Container, amounts: Amounts, bursts: boolean): Container {
  const [requests, limits] = [new Map(container.requests), new Map(container.limits)];
  for (const resource of RESOURCES) {
    if (amounts[resource] === 0n) continue;
    requests.set(resource, amounts[resource]);
    const limit = limits.get(resource);
    if (!bursts || limit !== undefined)
      limits.set(resource, bursts ? max(limit ?? 0n, amounts[resource]) : amounts[resource]);
  }
  return recordAdjustment(container, { requests, limits });
}

/** Returns the lowest pod-level request and limit that are valid for these containers. */
function computePodLevelMinimum(
  podLevel: ResourceBlock,
  containers: readonly Container[],
  resource: ResourceName,
): Record<ListName, Quantity> {
  const requests = max(aggregate(containers, 'requests', resource), getAmount(podLevel.requests, resource));
  return {
    requests,
    limits: containers.reduce((most, { limits }) => max(most, getAmount(limits, resource)), requests),
  };
}

function coversContainers(podLevel: ResourceBlock, containers: readonly Container[]): boolean {
  return RESOURCES.every((resource) => {
    const least = computePodLevelMinimum(podLevel, containers, resource);
    return LIST_NAMES.every((list) => (podLevel[list].get(resource) ?? least[list]) >= least[list]);
  });
}

/**
 * Raises the pod-level resources along with the containers, so that the pod stays valid. Google does not document this.
 */
function raisePodLevel(podLevel: ResourceBlock, containers: readonly Container[]): ResourceBlock {
  const lists = { requests: new Map(podLevel.requests), limits: new Map(podLevel.limits) };
  for (const resource of RESOURCES) {
    const least = computePodLevelMinimum(podLevel, containers, resource);
    for (const list of LIST_NAMES.filter((each) => podLevel[each].has(resource)))
      lists[list].set(resource, max(getAmount(podLevel[list], resource), least[list]));
  }
  return recordAdjustment(podLevel, lists);
}

function recordAdjustment<Block extends ResourceBlock>(
  block: Block,
  lists: Pick<ResourceBlock, 'requests' | 'limits'>,
): Block {
  const isSame = LIST_NAMES.every((list) => RESOURCES.every((each) => lists[list].get(each) === block[list].get(each)));
  if (isSame) return block;
  return { ...block, ...lists, written: block.written ?? block, unadjusted: block, adjustedBy: AUTOPILOT.name };
}
