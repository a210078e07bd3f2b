import { isHugepages, type Container, type ListName, type Pod } from '../kubernetes/pod';
import type { Quantity } from '../kubernetes/quantity';
import { computePodTotal } from '../kubernetes/requests';
import type { LimitRange } from '../workloads/cluster/cluster-object';
import type { LimitRangeBounds } from '../workloads/cluster/limit-range';

/** A bound of a LimitRange that a container, or the pod as a whole, violates. */
export interface LimitViolation {
  readonly range: LimitRange;
  /** The container, or undefined for the pod as a whole. */
  readonly block: Container | undefined;
  readonly resource: string;
  readonly bound: keyof LimitRangeBounds;
  readonly allowed: Quantity;
  /** Whether the request or the limit violates the bound. It can also do so by being unset. */
  readonly list: ListName;
}

type BoundCheck = (
  allowed: Quantity,
  request: Quantity | undefined,
  limit: Quantity | undefined,
) => ListName | undefined;

/** Each check returns the list that violates the bound, if any. Bounds are inclusive. */
const CHECKS: Readonly<Record<keyof LimitRangeBounds, BoundCheck>> = {
  min: (least, request, limit = least) =>
    request === undefined || request < least ? 'requests' : limit < least ? 'limits' : undefined,
  max: (most, request = most, limit) =>
    limit === undefined || limit > most ? 'limits' : request > most ? 'requests' : undefined,
  maxLimitRequestRatio: (ratio, request, limit) =>
    !request ? 'requests' : !limit || exceedsRatio(request, limit, ratio) ? 'limits' : undefined,
};
const BOUNDS = Object.keys(CHECKS) as (keyof LimitRangeBounds)[];

/** Compares in floating point, as the API server does. A ratio of exactly 4.03 therefore exceeds a bound of 4.03. */
export function exceedsRatio(request: Quantity, limit: Quantity, ratio: Quantity): boolean {
  return (Number(limit) / Number(request)) * 1000 > Number(ratio);
}

/**
 * Returns the first violation for each container and resource. A violation by the pod as a whole is included only for a
 * resource that has no other.
 */
export function findLimitViolations(pod: Pod, ranges: readonly LimitRange[]): LimitViolation[] {
  const violations: LimitViolation[] = [];
  const check = (range: LimitRange, bounds: LimitRangeBounds | undefined, block?: Container): void => {
    if (bounds === undefined) return;
    for (const bound of BOUNDS) {
      for (const [resource, allowed] of bounds[bound]) {
        const requests = block ? block.requests.get(resource) : getPodTotal(pod, 'requests', resource);
        const limits = block ? block.limits.get(resource) : getPodTotal(pod, 'limits', resource);
        const list = CHECKS[bound](allowed, requests, limits);
        if (list === undefined) continue;
        const isKnown = violations.some((other) => other.resource === resource && (!block || other.block === block));
        if (!isKnown) violations.push({ range, block, resource, bound, allowed, list });
      }
    }
  };
  for (const block of pod.containers) for (const range of ranges) check(range, range.spec.container, block);
  for (const range of ranges) check(range, range.spec.pod);
  return violations;
}

/** A LimitRange reads only CPU and memory from the pod-level resources, so hugepages come from the containers. */
function getPodTotal(pod: Pod, list: ListName, resource: string): Quantity | undefined {
  return computePodTotal(isHugepages(resource) ? { ...pod, podLevel: undefined } : pod, list, resource);
}
