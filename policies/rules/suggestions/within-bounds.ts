import { exceedsRatio } from '../../admission/limit-bounds';
import {
  getAmount,
  withAmount,
  type Container,
  type ListName,
  type Pod,
  type ResourceBlock,
} from '../../kubernetes/pod';
import { divideUp, max, MIB, min, ONE, type Quantity, type ResourceName } from '../../kubernetes/quantity';
import { aggregate, computePodTotal } from '../../kubernetes/requests';
import { isSettable } from '../../sizing/changes';
import type { LimitRangeBounds } from '../../workloads/cluster/limit-range';
import { STEP, lowerRequests } from './lower-requests';

// These functions return a copy of an admitted pod or container with other requests and limits. The copy is only a
// draft: callers run it through admission to see whether it helps.

/** The `min`, `max` and `maxLimitRequestRatio` that apply to one resource. */
export interface ResourceBounds {
  readonly min?: Quantity;
  readonly max?: Quantity;
  readonly ratio?: Quantity;
}

/** The value for a request or limit that must be stated, when nothing shows what the container uses. */
export const SAMPLE_REQUESTS: Readonly<Record<ResourceName, Quantity>> = { cpu: 100n, memory: 128n * MIB };

export function combineBounds(all: readonly (LimitRangeBounds | undefined)[], resource: ResourceName): ResourceBounds {
  if (all.length === 0) return {};
  const strictest = (bound: keyof LimitRangeBounds, pick: typeof min): Quantity | undefined =>
    all.reduce<Quantity | undefined>((found, bounds) => {
      const amount = bounds?.[bound].get(resource);
      return amount === undefined ? found : pick(found ?? amount, amount);
    }, undefined);
  return { min: strictest('min', max), max: strictest('max', min), ratio: strictest('maxLimitRequestRatio', min) };
}

export function withQuantity<Block extends ResourceBlock>(
  block: Block,
  list: ListName,
  resource: ResourceName,
  amount: Quantity | undefined,
): Block {
  const isSame = amount === undefined || amount === block[list].get(resource);
  return isSame ? block : { ...block, [list]: withAmount(block[list], resource, amount) };
}

/** Brings a request and its limit within the bounds. If the two then conflict, the one that `keep` names stays. */
export function clampToBounds<Block extends ResourceBlock>(
  block: Block,
  resource: ResourceName,
  bounds: ResourceBounds,
  keep: ListName,
): Block {
  const { min: least = 0n, max: most, ratio } = bounds;
  const step = STEP[resource];
  const within = (amount: Quantity): Quantity => max(least, min(amount, most ?? amount));
  const stated = (list: ListName): Quantity | undefined => {
    const amount = block[list].get(resource);
    return amount === 0n && ratio !== undefined ? undefined : amount;
  };
  const needsLimit = most !== undefined || ratio !== undefined;
  if (!needsLimit && bounds.min === undefined && (stated('requests') ?? stated('limits')) === undefined) return block;

  let request = within(stated('requests') ?? stated('limits') ?? SAMPLE_REQUESTS[resource]);
  if (!needsLimit && stated('limits') === undefined) return withQuantity(block, 'requests', resource, request);
  let limit = within(stated('limits') ?? request);
  if (request > limit) request = limit = keep === 'requests' ? request : limit;
  if (ratio !== undefined && request > 0n && exceedsRatio(request, limit, ratio)) {
    // The result is rounded to whole steps. Kubernetes compares the ratio in floating point, where an exact ratio can
    // come out too high, so one more step may be needed.
    if (keep === 'requests') {
      limit = max(request, ((request * ratio) / ONE / step) * step);
      if (exceedsRatio(request, limit, ratio)) limit -= step;
    } else {
      request = min(limit, divideUp(limit * ONE, ratio * step) * step);
      if (exceedsRatio(request, limit, ratio)) request += step;
    }
  }
  return withQuantity(withQuantity(block, 'requests', resource, request), 'limits', resource, limit);
}

export function mapSettableContainers(pod: Pod, change: (container: Container) => Container): Pod {
  return { ...pod, containers: pod.containers.map((block) => (isSettable(block) ? change(block) : block)) };
}

/** Lowers the requests or the limits until the pod's total fits the room. */
export function shrinkPod(pod: Pod, list: ListName, resource: ResourceName, room: Quantity): Pod {
  if ((computePodTotal(pod, list, resource) ?? 0n) <= room) return pod;
  if (!pod.podLevel?.[list].has(resource)) return shrinkContainers(pod, list, resource, room);
  const podLevel = clampToBounds(withQuantity(pod.podLevel, list, resource, room), resource, {}, 'limits');
  return fitUnderPodLevel({ ...pod, podLevel }, resource);
}

function shrinkContainers(pod: Pod, list: ListName, resource: ResourceName, room: Quantity): Pod {
  const views = pod.containers.map((block) => ({ ...block, requests: block[list] }));
  const isAdjustable = (block: Container): boolean => isSettable(block) && block.requests.has(resource);
  const amountOf = lowerRequests(views, { resource, room, isAdjustable, prefersLargest: true });
  const containers = pod.containers.map((block, index) => {
    const other = views[index];
    if (!other || !isAdjustable(other)) return block;
    return clampToBounds(withQuantity(block, list, resource, amountOf(other)), resource, {}, 'limits');
  });
  return { ...pod, containers };
}

/** Raises the pod-level value, or else the first container's, until the pod's total reaches `least`. */
export function growPod(pod: Pod, list: ListName, resource: ResourceName, least: Quantity): Pod {
  if ((computePodTotal(pod, list, resource) ?? 0n) >= least) return pod;
  const raise = <Block extends ResourceBlock>(block: Block, lack: Quantity): Block =>
    clampToBounds(
      withQuantity(block, list, resource, getAmount(block[list], resource) + lack),
      resource,
      {},
      'requests',
    );
  const { podLevel, containers } = pod;
  if (podLevel?.[list].has(resource)) {
    return { ...pod, podLevel: raise(podLevel, least - getAmount(podLevel[list], resource)) };
  }
  const running = containers.filter(({ role }) => role !== 'init');
  const first = running.find(({ role, isInjected }) => role === 'regular' && !isInjected);
  return mapSettableContainers(pod, (block) =>
    block === first ? raise(block, least - aggregate(running, list, resource)) : block,
  );
}

/** Lowers the containers' requests and limits to what the pod-level resources allow. */
export function fitUnderPodLevel(pod: Pod, resource: ResourceName): Pod {
  const [request, limit] = [pod.podLevel?.requests.get(resource), pod.podLevel?.limits.get(resource)];
  const capped = mapSettableContainers(pod, (block) =>
    limit !== undefined && block.role === 'regular' && getAmount(block.limits, resource) > limit
      ? clampToBounds(block, resource, { max: limit }, 'limits')
      : block,
  );
  const room = request === undefined ? limit : min(request, limit ?? request);
  return room === undefined ? capped : shrinkContainers(capped, 'requests', resource, room);
}

/** Raises the pod-level resources until they cover the containers. */
export function raisePodLevel(pod: Pod, resource: ResourceName): Pod {
  const { podLevel, containers } = pod;
  if (podLevel === undefined) return pod;
  const atLeast = (block: ResourceBlock, list: ListName, amounts: readonly Quantity[]): ResourceBlock =>
    block[list].has(resource)
      ? withQuantity(block, list, resource, amounts.reduce(max, getAmount(block[list], resource)))
      : block;
  const requested = aggregate(containers, 'requests', resource);
  const limits = containers.flatMap(({ role, limits }) => (role === 'regular' ? getAmount(limits, resource) : []));
  return { ...pod, podLevel: atLeast(atLeast(podLevel, 'requests', [requested]), 'limits', [requested, ...limits]) };
}
