import type { Edit } from '../util/edit';
import { formatPath } from '../util/path';
import { getAmount, getQuantityPath, LIST_NAMES, type Container, type Pod } from '../kubernetes/pod';
import { min, parseQuantity, RESOURCES, type Quantity, type ResourceName } from '../kubernetes/quantity';
import { findPeak } from '../kubernetes/requests';
import type { Flavor } from '../platforms/catalog';
import type { Sized } from './sizing';

// A VerticalPodAutoscaler's target is what a container was measured to use, so no suggestion may go below it. If the
// autoscaler is active, it overwrites the requests, and no cut would last.

/** The lowest request that the autoscaler leaves a suggestion. It is zero without one. */
export function getRecommendedFloor(
  { requests, recommended, autoscaled }: Container,
  resource: ResourceName,
): Quantity {
  const request = getAmount(requests, resource);
  return autoscaled?.includes(resource) ? request : min(request, getAmount(recommended, resource));
}

/** Whether an edit sets a request or limit below its target, or changes one that the autoscaler overwrites. */
export function defiesAutoscaler(edits: readonly Edit[], { containers }: Pod): boolean {
  const amounts = new Map(edits.map(({ path, value }) => [formatPath(path), parseQuantity(value ?? '')]));
  return containers.some((container) =>
    LIST_NAMES.some((list) =>
      RESOURCES.some((resource) => {
        const amount = amounts.get(formatPath(getQuantityPath(container, list, resource)));
        if (typeof amount !== 'bigint') return false;
        const [current, target] = [container[list].get(resource), container.recommended?.get(resource)];
        if (container.autoscaled?.includes(resource)) return target !== undefined || amount < (current ?? 0n);
        return target !== undefined && amount < min(target, current ?? target);
      }),
    ),
  );
}

/** A flavor is a ceiling, so one that is smaller than the pod's present one must still hold the summed targets. */
export function isBelowTargets(flavor: Flavor, { pod, need, fit }: Sized): boolean {
  return RESOURCES.some((resource) => {
    const targets = findPeak(pod.containers, ({ recommended }) => getAmount(recommended, resource));
    const used = targets + (targets > 0n && resource === 'memory' ? need.reserved : 0n);
    return flavor.amounts[resource] < min(used, fit.intended?.amounts[resource] ?? used);
  });
}
