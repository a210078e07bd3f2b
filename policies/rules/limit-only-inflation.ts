import type { Suggestion } from '../util/problem';
import { listSome } from '../util/words';
import { getAmount, getQuantityPath, requestsItsLimit, type Container } from '../kubernetes/pod';
import { max, RESOURCES, type ResourceName } from '../kubernetes/quantity';
import { covers, type Flavor } from '../platforms/catalog';
import { isWithinCeiling, type Ceiling } from '../platforms/ceiling';
import { describeAmounts, describeFlavor, describeNeed, RESOURCE_WORDS } from '../platforms/describe';
import { getNeedContainers } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import type { Sized } from '../sizing/sizing';
import { sizeWithChanges, type QuantityChange } from '../sizing/what-if';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';
import { describeChanges, changesToEdits, minAllowedRequest, minRequest, lowerRequests } from './suggestions';

export const limitOnlyInflation: BuiltInRule = {
  ...definePlatformRule('limit-only-inflation'),
  level: 'warning',
  headline: 'requests its whole limits',
  description: 'Requests that Kubernetes copies from limits raise the flavor or get the pod refused.',
  details:
    'If a container has a limit but no request, the Kubernetes API server sets the request to the whole limit. It ' +
    'does so for CPU and memory separately, and the platform then adds up the requests. The rule does not report a ' +
    'pod whose flavor is the same either way. The suggested requests leave each container at least 50m and 64Mi, or ' +
    'its whole limit if that is less.',
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.pod.containers.length < 2 || !sizing.pod.containers.some(hasUnstatedRequest))
      return [];
    const unstated = minimizeUnstatedRequests(sizing, RESOURCES);
    const plain = unstated.length === 0 ? undefined : sizeWithChanges(sizing, unstated);
    if (plain === undefined || !isFitted(plain) || plain.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const smaller = plain.fit.intended;
    if (fit.intended !== null && covers(smaller.amounts, fit.intended.amounts)) return [];

    const grown = RESOURCES.filter((resource) => need[resource] > plain.need[resource]);
    const past = grown.filter((resource) => need[resource] > smaller.amounts[resource]);
    const causes = past.length > 0 ? past : grown;
    const culprits = minimizeUnstatedRequests(sizing, causes);
    const names = [...new Set(culprits.map(({ block }) => block.name))];
    const outcome = fit.intended === null ? 'is refused' : `gets ${describeFlavor(fit.intended)}`;
    const message =
      `${workload.title} ${describeNeed(need, [])} instead of ${describeAmounts(plain.need)} and ${outcome}, because ` +
      `${listSome(names)} ${names.length === 1 ? 'has' : 'have'} ${causes.map((cause) => RESOURCE_WORDS[cause]).join(' and ')} ` +
      'limits but no requests, and Kubernetes then requests the whole limit.';
    const [first] = culprits;
    const path = first && getQuantityPath(first.block, 'limits', first.resource);
    return [{ message, path, suggestions: [suggestSmallerRequests(sizing, causes, smaller, cap)] }];
  },
};

/**
 * Sets each request that Kubernetes copied from a limit to the lowest allowed value. That is zero, unless a LimitRange
 * requires more.
 */
function minimizeUnstatedRequests(
  { pod, need, options }: Sized,
  resources: readonly ResourceName[],
): (QuantityChange & { block: Container })[] {
  return getNeedContainers(need, pod).flatMap((block) =>
    resources
      .filter((resource) => requestsItsLimit(block, resource))
      .map((resource) => ({
        block,
        list: 'requests' as const,
        resource,
        amount: minAllowedRequest(block, resource, options.admissionContext.limitRanges),
      })),
  );
}

/**
 * Suggests requests that give a smaller flavor and that each container can run on. Requests that the manifest states
 * are cut only if setting the missing ones saves nothing.
 */
function suggestSmallerRequests(
  sizing: Sized,
  causes: readonly ResourceName[],
  smallest: Flavor,
  cap: Ceiling,
): Suggestion | undefined {
  const { pod, need, fit } = sizing;
  const attempt = (target: Flavor, cutsStated: boolean): Suggestion | undefined => {
    const share = (resource: ResourceName): QuantityChange[] => {
      const isUnstated = (block: Container): boolean => requestsItsLimit(block, resource);
      const newRequest = lowerRequests(getNeedContainers(need, pod), {
        resource,
        room: target.amounts[resource] - (resource === 'memory' ? need.reserved : 0n),
        isAdjustable: (block) => (cutsStated ? !block.isInjected : isUnstated(block)),
        prefersLargest: false,
        getFloor: (block) => minAllowedRequest(block, resource, sizing.options.admissionContext.limitRanges),
      });
      return getNeedContainers(need, pod)
        .filter((block) => isUnstated(block) || newRequest(block) !== getAmount(block.requests, resource))
        .map((block) => ({ block, list: 'requests', resource, amount: newRequest(block) }));
    };
    // Stating the resource that caused the finding is enough, unless the other one would then inflate the new flavor.
    for (const resources of [causes, RESOURCES]) {
      const changes = resources.flatMap(share);
      const after = sizeWithChanges(sizing, changes);
      const flavor = after.fit?.intended;
      if (!isFitted(after) || !flavor || !covers(target.amounts, flavor.amounts) || !isWithinCeiling(flavor, cap))
        continue;
      if (sizeWithChanges(after, minimizeUnstatedRequests(after, RESOURCES)).fit?.intended !== flavor) continue;
      const text = `state requests (${describeChanges(changes)}) to get ${describeFlavor(flavor)}`;
      return { text, edits: changesToEdits(changes) };
    }
    return undefined;
  };
  const nextSmallest = (): Suggestion | undefined => {
    const least = minimizeUnstatedRequests(sizing, RESOURCES).map((change) => ({
      ...change,
      amount: max(change.amount, minRequest(change.block, change.resource)),
    }));
    const flavor = sizeWithChanges(sizing, least).fit?.intended;
    return flavor && flavor !== fit.intended ? attempt(flavor, false) : undefined;
  };
  return attempt(smallest, false) ?? nextSmallest() ?? attempt(smallest, true);
}

function hasUnstatedRequest({ written, requests }: Container): boolean {
  return written !== undefined && written.requests.size < requests.size;
}
