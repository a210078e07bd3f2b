import { findLimitViolations } from '../../admission/limit-bounds';
import { getAmount, LIST_NAMES, type Container, type ListName, type Pod } from '../../kubernetes/pod';
import { ONE, type Quantity, type ResourceName } from '../../kubernetes/quantity';
import { computePodTotal } from '../../kubernetes/requests';
import type { LimitRange } from '../../workloads/cluster/cluster-object';
import {
  clampToBounds,
  fitUnderPodLevel,
  growPod,
  mapSettableContainers,
  raisePodLevel,
  shrinkPod,
  combineBounds,
  withQuantity,
  type ResourceBounds,
} from './within-bounds';

// These functions change a pod's requests and limits to satisfy its LimitRanges. Each changed pod is only a draft,
// which `suggestFromDrafts` verifies.
function findBounds(type: 'container' | 'pod', ranges: readonly LimitRange[], resource: ResourceName): ResourceBounds {
  return combineBounds(
    ranges.map(({ spec }) => spec[type]),
    resource,
  );
}

/** The lowest request that the LimitRanges allow a container, given its limit. */
export function minAllowedRequest(block: Container, resource: ResourceName, ranges: readonly LimitRange[]): Quantity {
  const bounds = findBounds('container', ranges, resource);
  if (bounds.ratio === undefined) return bounds.min ?? 0n;
  return getAmount(
    clampToBounds(withQuantity(block, 'requests', resource, 1n), resource, bounds, 'limits').requests,
    resource,
  );
}

/** The container's limit, lowered as far as `maxLimitRequestRatio` requires for that request. */
export function maxAllowedLimit(
  block: Container,
  resource: ResourceName,
  request: Quantity,
  ranges: readonly LimitRange[],
): Quantity {
  const { ratio } = findBounds('container', ranges, resource);
  const kept =
    ratio === undefined
      ? block
      : clampToBounds(withQuantity(block, 'requests', resource, request), resource, { ratio }, 'requests');
  return getAmount(kept.limits, resource);
}

/**
 * Brings every container, or `only` one, within the LimitRanges' container bounds, and raises the pod-level resources
 * to cover them. Where a request and a limit conflict, the one that `keep` names stays.
 */
export function meetContainerBounds(
  pod: Pod,
  ranges: readonly LimitRange[],
  resource: ResourceName,
  keep: ListName,
  only?: Container,
): Pod {
  const bounds = findBounds('container', ranges, resource);
  const meet = (block: Container): Container =>
    (only ?? block) === block ? clampToBounds(block, resource, bounds, keep) : block;
  return raisePodLevel(mapSettableContainers(pod, meet), resource);
}

/** Two drafts for a pod that is invalid with its defaults: one keeps the requests, and the other keeps the limits. */
export function draftsForDefaults(pod: Pod, ranges: readonly LimitRange[], resource: ResourceName): Pod[] {
  const lowered = meetContainerBounds(fitUnderPodLevel(pod, resource), ranges, resource, 'limits');
  return [meetContainerBounds(pod, ranges, resource, 'requests'), lowered];
}

/**
 * Drafts for a container that violates a bound, or for the pod if no container is given. Fixing the container may
 * reveal a violation of the pod's bounds, which the draft then fixes too.
 */
export function draftsForBounds(
  pod: Pod,
  ranges: readonly LimitRange[],
  resource: ResourceName,
  block?: Container,
): Pod[] {
  if (block === undefined) return draftsForPodBounds(pod, ranges, resource);
  return LIST_NAMES.flatMap((keep) => {
    const draft = meetContainerBounds(pod, ranges, resource, keep, block);
    const isPodOut = findLimitViolations(draft, ranges).some(
      (violation) => !violation.block && violation.resource === resource,
    );
    return isPodOut ? draftsForPodBounds(draft, ranges, resource).slice(0, 1) : draft;
  });
}

/** Drafts whose totals are within the LimitRanges' bounds of type Pod. */
function draftsForPodBounds(pod: Pod, ranges: readonly LimitRange[], resource: ResourceName): Pod[] {
  const { min, max, ratio } = findBounds('pod', ranges, resource);
  const fit = (start: Pod, keep: ListName): Pod => {
    let draft = start;
    for (const list of LIST_NAMES) {
      const isBound = list === 'requests' || computePodTotal(draft, list, resource) !== undefined;
      if (min !== undefined && isBound) draft = growPod(draft, list, resource, min);
      if (max !== undefined) draft = shrinkPod(draft, list, resource, max);
    }
    const request = computePodTotal(draft, 'requests', resource);
    if (ratio !== undefined && request) draft = shrinkPod(draft, 'limits', resource, (request * ratio) / ONE);
    return meetContainerBounds(draft, ranges, resource, keep);
  };
  // The totals mean little while a container lacks the request or limit, so the missing ones are filled in first.
  const stated = (keep: ListName): Pod => {
    const { podLevel } = pod;
    if (podLevel?.limits.has(resource)) return { ...pod, podLevel: clampToBounds(podLevel, resource, { ratio }, keep) };
    return raisePodLevel(
      mapSettableContainers(pod, (block) => clampToBounds(block, resource, { max, ratio }, keep)),
      resource,
    );
  };
  const lacksQuantity = LIST_NAMES.some((list) => !computePodTotal(pod, list, resource));
  if (ratio === undefined && !lacksQuantity) return [fit(pod, 'requests')];
  return LIST_NAMES.map((keep) => fit(stated(keep), keep));
}
