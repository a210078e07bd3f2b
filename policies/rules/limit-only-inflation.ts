import type { WayOut } from '../util/note';
import { listSome } from '../util/words';
import { amountIn, figurePath, requestsItsLimit, type Container } from '../kubernetes/pod';
import { max, RESOURCES, type Resource } from '../kubernetes/quantity';
import { covers, type Flavor } from '../platforms/catalog';
import { isWithin, type Ceiling } from '../platforms/ceiling';
import { describeAmounts, describeFlavor, describeNeed, RESOURCE_WORDS } from '../platforms/describe';
import { countedIn } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import type { Sized } from '../sizing/sizing';
import { sizeAfter, type Change } from '../sizing/what-if';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';
import { describeChanges, editsOf, leastAllowed, leastRequest, lowerRequests } from './suggestions';

export const limitOnlyInflation: BuiltInRule = {
  ...ofPlatforms('limit-only-inflation'),
  level: 'warning',
  headline: 'requests its whole limits',
  description: 'Requests that Kubernetes copies from limits raise the flavor or get the pod refused.',
  details:
    'A Kubernetes API server sets each missing request to its limit, for CPU and memory apart, and the requests are ' +
    'then summed. The rule is silent when the flavor comes out the same. The requests that it advises leave each ' +
    'container at least 50m and 64Mi, or its whole limit if that is less.',
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.pod.containers.length < 2 || !sizing.pod.containers.some(hasUnstatedRequest))
      return [];
    const unstated = unstatedRequests(sizing, RESOURCES);
    const plain = unstated.length === 0 ? undefined : sizeAfter(sizing, unstated);
    if (plain === undefined || !isFitted(plain) || plain.fit.intended === null) return [];
    const { workload, need, fit } = sizing;
    const smaller = plain.fit.intended;
    if (fit.intended !== null && covers(smaller.amounts, fit.intended.amounts)) return [];

    const grown = RESOURCES.filter((resource) => need[resource] > plain.need[resource]);
    const past = grown.filter((resource) => need[resource] > smaller.amounts[resource]);
    const causes = past.length > 0 ? past : grown;
    const culprits = unstatedRequests(sizing, causes);
    const names = [...new Set(culprits.map(({ block }) => block.name))];
    const outcome = fit.intended === null ? 'is refused' : `gets ${describeFlavor(fit.intended)}`;
    const message =
      `${workload.title} ${describeNeed(need, [])} instead of ${describeAmounts(plain.need)} and ${outcome}, because ` +
      `${listSome(names)} ${names.length === 1 ? 'has' : 'have'} ${causes.map((cause) => RESOURCE_WORDS[cause]).join(' and ')} ` +
      'limits but no requests, and Kubernetes then requests the whole limit.';
    const [first] = culprits;
    const path = first && figurePath(first.block, 'limits', first.resource);
    return [{ message, path, waysOut: [stateSmallerRequests(sizing, causes, smaller, cap)] }];
  },
};

/**
 * Sets each request that Kubernetes copied from a limit to the lowest allowed value. That is zero, unless a LimitRange
 * requires more.
 */
function unstatedRequests(
  { pod, need, options }: Sized,
  resources: readonly Resource[],
): (Change & { block: Container })[] {
  return countedIn(need, pod).flatMap((block) =>
    resources
      .filter((resource) => requestsItsLimit(block, resource))
      .map((resource) => ({
        block,
        list: 'requests' as const,
        resource,
        amount: leastAllowed(block, resource, options.surroundings.limitRanges),
      })),
  );
}

/**
 * Suggests requests that give a smaller flavor and that each container can run on. Requests that the manifest states
 * are cut only if setting the missing ones saves nothing.
 */
function stateSmallerRequests(
  sizing: Sized,
  causes: readonly Resource[],
  smallest: Flavor,
  cap: Ceiling,
): WayOut | undefined {
  const { pod, need, fit } = sizing;
  const attempt = (target: Flavor, cutsStated: boolean): WayOut | undefined => {
    const share = (resource: Resource): Change[] => {
      const isUnstated = (block: Container): boolean => requestsItsLimit(block, resource);
      const requestOf = lowerRequests(countedIn(need, pod), {
        resource,
        room: target.amounts[resource] - (resource === 'memory' ? need.reserved : 0n),
        isAdjustable: (block) => (cutsStated ? !block.isInjected : isUnstated(block)),
        prefersLargest: false,
        floorOf: (block) => leastAllowed(block, resource, sizing.options.surroundings.limitRanges),
      });
      return countedIn(need, pod)
        .filter((block) => isUnstated(block) || requestOf(block) !== amountIn(block.requests, resource))
        .map((block) => ({ block, list: 'requests', resource, amount: requestOf(block) }));
    };
    // Stating the resource that caused the finding is enough, unless the other one would then inflate the new flavor.
    for (const resources of [causes, RESOURCES]) {
      const changes = resources.flatMap(share);
      const after = sizeAfter(sizing, changes);
      const flavor = after.fit?.intended;
      if (!isFitted(after) || !flavor || !covers(target.amounts, flavor.amounts) || !isWithin(flavor, cap)) continue;
      if (sizeAfter(after, unstatedRequests(after, RESOURCES)).fit?.intended !== flavor) continue;
      const text = `state requests (${describeChanges(changes)}) to get ${describeFlavor(flavor)}`;
      return { text, edits: editsOf(changes) };
    }
    return undefined;
  };
  const nextSmallest = (): WayOut | undefined => {
    const least = unstatedRequests(sizing, RESOURCES).map((change) => ({
      ...change,
      amount: max(change.amount, leastRequest(change.block, change.resource)),
    }));
    const flavor = sizeAfter(sizing, least).fit?.intended;
    return flavor && flavor !== fit.intended ? attempt(flavor, false) : undefined;
  };
  return attempt(smallest, false) ?? nextSmallest() ?? attempt(smallest, true);
}

function hasUnstatedRequest({ written, requests }: Container): boolean {
  return written !== undefined && written.requests.size < requests.size;
}
