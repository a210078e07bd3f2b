import { breachesOf } from '../../admission/limit-bounds';
import { amountIn, LIST_NAMES, type Container, type ListName, type Pod } from '../../kubernetes/pod';
import { ONE, type Quantity, type Resource } from '../../kubernetes/quantity';
import { totalOf } from '../../kubernetes/requests';
import type { LimitRange } from '../../workloads/cluster/cluster-object';
import {
  clamp,
  fitUnderPodLevel,
  grow,
  mapSettable,
  raisePodLevel,
  shrink,
  spanOf,
  withFigure,
  type Span,
} from './within-bounds';

// These functions change a pod's requests and limits to satisfy its LimitRanges. Each changed pod is only a draft,
// which `suggestFromDrafts` verifies.
function spanFor(type: 'container' | 'pod', ranges: readonly LimitRange[], resource: Resource): Span {
  return spanOf(
    ranges.map(({ spec }) => spec[type]),
    resource,
  );
}

/** The lowest request that the LimitRanges allow a container, given its limit. */
export function leastAllowed(block: Container, resource: Resource, ranges: readonly LimitRange[]): Quantity {
  const span = spanFor('container', ranges, resource);
  if (span.ratio === undefined) return span.least ?? 0n;
  return amountIn(clamp(withFigure(block, 'requests', resource, 1n), resource, span, 'limits').requests, resource);
}

/** The container's limit, lowered as far as `maxLimitRequestRatio` requires for that request. */
export function limitAllowed(
  block: Container,
  resource: Resource,
  request: Quantity,
  ranges: readonly LimitRange[],
): Quantity {
  const { ratio } = spanFor('container', ranges, resource);
  const kept =
    ratio === undefined
      ? block
      : clamp(withFigure(block, 'requests', resource, request), resource, { ratio }, 'requests');
  return amountIn(kept.limits, resource);
}

/**
 * Brings every container, or `only` one, within the LimitRanges' container bounds, and raises the pod-level resources
 * to cover them. Where a request and a limit conflict, the one that `keep` names stays.
 */
export function meetContainerBounds(
  pod: Pod,
  ranges: readonly LimitRange[],
  resource: Resource,
  keep: ListName,
  only?: Container,
): Pod {
  const span = spanFor('container', ranges, resource);
  const meet = (block: Container): Container =>
    (only ?? block) === block ? clamp(block, resource, span, keep) : block;
  return raisePodLevel(mapSettable(pod, meet), resource);
}

/** Two drafts for a pod that is invalid with its defaults: one keeps the requests, and the other keeps the limits. */
export function draftsForDefaults(pod: Pod, ranges: readonly LimitRange[], resource: Resource): Pod[] {
  const lowered = meetContainerBounds(fitUnderPodLevel(pod, resource), ranges, resource, 'limits');
  return [meetContainerBounds(pod, ranges, resource, 'requests'), lowered];
}

/**
 * Drafts for a container that violates a bound, or for the pod if no container is given. Fixing the container may
 * reveal a violation of the pod's bounds, which the draft then fixes too.
 */
export function draftsForBounds(pod: Pod, ranges: readonly LimitRange[], resource: Resource, block?: Container): Pod[] {
  if (block === undefined) return draftsForPodBounds(pod, ranges, resource);
  return LIST_NAMES.flatMap((keep) => {
    const draft = meetContainerBounds(pod, ranges, resource, keep, block);
    const isPodOut = breachesOf(draft, ranges).some((breach) => !breach.block && breach.resource === resource);
    return isPodOut ? draftsForPodBounds(draft, ranges, resource).slice(0, 1) : draft;
  });
}

/** Drafts whose totals are within the LimitRanges' bounds of type Pod. */
function draftsForPodBounds(pod: Pod, ranges: readonly LimitRange[], resource: Resource): Pod[] {
  const { least, most, ratio } = spanFor('pod', ranges, resource);
  const fit = (start: Pod, keep: ListName): Pod => {
    let draft = start;
    for (const list of LIST_NAMES) {
      const isBound = list === 'requests' || totalOf(draft, list, resource) !== undefined;
      if (least !== undefined && isBound) draft = grow(draft, list, resource, least);
      if (most !== undefined) draft = shrink(draft, list, resource, most);
    }
    const request = totalOf(draft, 'requests', resource);
    if (ratio !== undefined && request) draft = shrink(draft, 'limits', resource, (request * ratio) / ONE);
    return meetContainerBounds(draft, ranges, resource, keep);
  };
  // The totals mean little while a container lacks the request or limit, so the missing ones are filled in first.
  const stated = (keep: ListName): Pod => {
    const { podLevel } = pod;
    if (podLevel?.limits.has(resource)) return { ...pod, podLevel: clamp(podLevel, resource, { ratio }, keep) };
    return raisePodLevel(
      mapSettable(pod, (block) => clamp(block, resource, { most, ratio }, keep)),
      resource,
    );
  };
  const lacksFigure = LIST_NAMES.some((list) => !totalOf(pod, list, resource));
  if (ratio === undefined && !lacksFigure) return [fit(pod, 'requests')];
  return LIST_NAMES.map((keep) => fit(stated(keep), keep));
}
