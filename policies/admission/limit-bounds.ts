import { isHugepages, type Container, type ListName, type Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import { totalOf } from '../kubernetes/requests';
import type { LimitRange } from '../workloads/cluster/cluster-object';
import type { Bounds } from '../workloads/cluster/limit-range';

/** A bound of a LimitRange that a container, or the pod as a whole, does not keep. */
export interface Breach {
  readonly range: LimitRange;
  /** Undefined for the pod as a whole. */
  readonly block: Container | undefined;
  readonly resource: string;
  readonly bound: keyof Bounds;
  readonly allowed: Quantity;
  /** The figure at fault, which may be absent. */
  readonly list: ListName;
}

type Check = (allowed: Quantity, request: Quantity | undefined, limit: Quantity | undefined) => ListName | undefined;

/** Each names the figure at fault. Bounds are inclusive. */
const CHECKS: Readonly<Record<keyof Bounds, Check>> = {
  min: (least, request, limit = least) =>
    request === undefined || request < least ? 'requests' : limit < least ? 'limits' : undefined,
  max: (most, request = most, limit) =>
    limit === undefined || limit > most ? 'limits' : request > most ? 'requests' : undefined,
  maxLimitRequestRatio: (ratio, request, limit) =>
    !request ? 'requests' : !limit || exceedsRatio(request, limit, ratio) ? 'limits' : undefined,
};
const BOUNDS = Object.keys(CHECKS) as (keyof Bounds)[];

/** In doubles, as the API server does it: a ratio of exactly 4.03 is above 4.03. */
export function exceedsRatio(request: Quantity, limit: Quantity, ratio: Quantity): boolean {
  return (Number(limit) / Number(request)) * 1000 > Number(ratio);
}

/** The first breach for each container and resource, and for each resource of the pod that has no other. */
export function breachesOf(pod: Pod, ranges: readonly LimitRange[]): Breach[] {
  const breaches: Breach[] = [];
  const check = (range: LimitRange, bounds: Bounds | undefined, block?: Container): void => {
    if (bounds === undefined) return;
    for (const bound of BOUNDS) {
      for (const [resource, allowed] of bounds[bound]) {
        const requests = block ? block.requests.get(resource) : podFigure(pod, 'requests', resource);
        const limits = block ? block.limits.get(resource) : podFigure(pod, 'limits', resource);
        const list = CHECKS[bound](allowed, requests, limits);
        if (list === undefined) continue;
        const isKnown = breaches.some((other) => other.resource === resource && (!block || other.block === block));
        if (!isKnown) breaches.push({ range, block, resource, bound, allowed, list });
      }
    }
  };
  for (const block of pod.containers) for (const range of ranges) check(range, range.spec.container, block);
  for (const range of ranges) check(range, range.spec.pod);
  return breaches;
}

/** A LimitRange reads only CPU and memory from the pod level. */
function podFigure(pod: Pod, list: ListName, resource: string): Quantity | undefined {
  return totalOf(isHugepages(resource) ? { ...pod, podLevel: undefined } : pod, list, resource);
}
