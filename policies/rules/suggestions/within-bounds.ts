import { exceedsRatio } from '../../admission/limit-bounds';
import { amountIn, withAmount, type Container, type ListName, type Pod, type Requirements } from '../../kubernetes/pod';
import { divideUp, max, MIB, min, ONE, type Quantity, type Resource } from '../../kubernetes/quantity';
import { aggregate, totalOf } from '../../kubernetes/requests';
import { isSettable } from '../../sizing/changes';
import type { Bounds } from '../../workloads/cluster/limit-range';
import { STEP, lowerRequests } from './lower-requests';

// These functions return a copy of an admitted pod or container with other requests and limits. The copy is only a
// draft: callers run it through admission to see whether it helps.

/** The `min`, `max` and `maxLimitRequestRatio` that apply to one resource. */
export interface Span {
  readonly least?: Quantity;
  readonly most?: Quantity;
  readonly ratio?: Quantity;
}

/** The value for a request or limit that must be stated, when nothing shows what the container uses. */
export const SAMPLE: Readonly<Record<Resource, Quantity>> = { cpu: 100n, memory: 128n * MIB };

export function spanOf(all: readonly (Bounds | undefined)[], resource: Resource): Span {
  if (all.length === 0) return {};
  const strictest = (bound: keyof Bounds, pick: typeof min): Quantity | undefined =>
    all.reduce<Quantity | undefined>((found, bounds) => {
      const amount = bounds?.[bound].get(resource);
      return amount === undefined ? found : pick(found ?? amount, amount);
    }, undefined);
  return { least: strictest('min', max), most: strictest('max', min), ratio: strictest('maxLimitRequestRatio', min) };
}

export function withFigure<Block extends Requirements>(
  block: Block,
  list: ListName,
  resource: Resource,
  amount: Quantity | undefined,
): Block {
  const isSame = amount === undefined || amount === block[list].get(resource);
  return isSame ? block : { ...block, [list]: withAmount(block[list], resource, amount) };
}

/** Brings a request and its limit within the bounds. If the two then conflict, the one that `keep` names stays. */
export function clamp<Block extends Requirements>(block: Block, resource: Resource, span: Span, keep: ListName): Block {
  const { least = 0n, most, ratio } = span;
  const step = STEP[resource];
  const within = (amount: Quantity): Quantity => max(least, min(amount, most ?? amount));
  const stated = (list: ListName): Quantity | undefined => {
    const amount = block[list].get(resource);
    return amount === 0n && ratio !== undefined ? undefined : amount;
  };
  const needsLimit = most !== undefined || ratio !== undefined;
  if (!needsLimit && span.least === undefined && (stated('requests') ?? stated('limits')) === undefined) return block;

  let request = within(stated('requests') ?? stated('limits') ?? SAMPLE[resource]);
  if (!needsLimit && stated('limits') === undefined) return withFigure(block, 'requests', resource, request);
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
  return withFigure(withFigure(block, 'requests', resource, request), 'limits', resource, limit);
}

export function mapSettable(pod: Pod, change: (container: Container) => Container): Pod {
  return { ...pod, containers: pod.containers.map((block) => (isSettable(block) ? change(block) : block)) };
}

/** Lowers the requests or the limits until the pod's total fits the room. */
export function shrink(pod: Pod, list: ListName, resource: Resource, room: Quantity): Pod {
  if ((totalOf(pod, list, resource) ?? 0n) <= room) return pod;
  if (!pod.podLevel?.[list].has(resource)) return shrinkContainers(pod, list, resource, room);
  const podLevel = clamp(withFigure(pod.podLevel, list, resource, room), resource, {}, 'limits');
  return fitUnderPodLevel({ ...pod, podLevel }, resource);
}

function shrinkContainers(pod: Pod, list: ListName, resource: Resource, room: Quantity): Pod {
  const stand = pod.containers.map((block) => ({ ...block, requests: block[list] }));
  const isAdjustable = (block: Container): boolean => isSettable(block) && block.requests.has(resource);
  const amountOf = lowerRequests(stand, { resource, room, isAdjustable, prefersLargest: true });
  const containers = pod.containers.map((block, index) => {
    const other = stand[index];
    if (!other || !isAdjustable(other)) return block;
    return clamp(withFigure(block, list, resource, amountOf(other)), resource, {}, 'limits');
  });
  return { ...pod, containers };
}

/** Raises the pod-level value, or else the first container's, until the pod's total reaches `least`. */
export function grow(pod: Pod, list: ListName, resource: Resource, least: Quantity): Pod {
  if ((totalOf(pod, list, resource) ?? 0n) >= least) return pod;
  const raise = <Block extends Requirements>(block: Block, lack: Quantity): Block =>
    clamp(withFigure(block, list, resource, amountIn(block[list], resource) + lack), resource, {}, 'requests');
  const { podLevel, containers } = pod;
  if (podLevel?.[list].has(resource)) {
    return { ...pod, podLevel: raise(podLevel, least - amountIn(podLevel[list], resource)) };
  }
  const running = containers.filter(({ role }) => role !== 'init');
  const first = running.find(({ role, isInjected }) => role === 'regular' && !isInjected);
  return mapSettable(pod, (block) =>
    block === first ? raise(block, least - aggregate(running, list, resource)) : block,
  );
}

/** Lowers the containers' requests and limits to what the pod-level resources allow. */
export function fitUnderPodLevel(pod: Pod, resource: Resource): Pod {
  const [request, limit] = [pod.podLevel?.requests.get(resource), pod.podLevel?.limits.get(resource)];
  const capped = mapSettable(pod, (block) =>
    limit !== undefined && block.role === 'regular' && amountIn(block.limits, resource) > limit
      ? clamp(block, resource, { most: limit }, 'limits')
      : block,
  );
  const room = request === undefined ? limit : min(request, limit ?? request);
  return room === undefined ? capped : shrinkContainers(capped, 'requests', resource, room);
}

/** Raises the pod-level resources until they cover the containers. */
export function raisePodLevel(pod: Pod, resource: Resource): Pod {
  const { podLevel, containers } = pod;
  if (podLevel === undefined) return pod;
  const atLeast = (block: Requirements, list: ListName, amounts: readonly Quantity[]): Requirements =>
    block[list].has(resource)
      ? withFigure(block, list, resource, amounts.reduce(max, amountIn(block[list], resource)))
      : block;
  const requested = aggregate(containers, 'requests', resource);
  const limits = containers.flatMap(({ role, limits }) => (role === 'regular' ? amountIn(limits, resource) : []));
  return { ...pod, podLevel: atLeast(atLeast(podLevel, 'requests', [requested]), 'limits', [requested, ...limits]) };
}
