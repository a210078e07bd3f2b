import { getAmount, LIST_NAMES, type ListName, type Pod, type ResourceBlock } from '../../kubernetes/pod';
import { MIB, min, RESOURCES, type Amounts, type ResourceName } from '../../kubernetes/quantity';
import type { LimitRange } from '../../workloads/cluster/cluster-object';
import { meetContainerBounds } from './meet-limit-ranges';
import { mapSettableContainers, SAMPLE_REQUESTS, withQuantity } from './within-bounds';

/** Ceilings for each container, from the mildest down to the least that a suggestion ever leaves one. */
const LEVELS: readonly Amounts[] = [
  { cpu: 2000n, memory: 2048n * MIB },
  { cpu: 1000n, memory: 1024n * MIB },
  { cpu: 500n, memory: 512n * MIB },
  { cpu: 250n, memory: 256n * MIB },
  SAMPLE_REQUESTS,
  { cpu: 50n, memory: 64n * MIB },
];

/**
 * The last resort of the search: it caps every container at each level in turn, and returns the first result of
 * `attempt`. This is needed where values depend on each other in ways that no computed draft foresees, as when a
 * platform raises CPU to match memory, or a quota's scope depends on them. If capping one resource is enough, the other
 * is left alone.
 */
export function tryCappingContainers<Result>(
  pod: Pod,
  ranges: readonly LimitRange[],
  attempt: (draft: Pod) => Result | undefined,
): Result | undefined {
  for (const level of LEVELS) {
    const lower = (draft: Pod, resource: ResourceName): Pod =>
      meetContainerBounds(capAtLevel(draft, resource, level), ranges, resource, 'requests');
    const both = attempt(RESOURCES.reduce(lower, pod));
    if (both) return attempt(lower(pod, 'memory')) ?? attempt(lower(pod, 'cpu')) ?? both;
  }
  return undefined;
}

/** Sets each container's request and limit to its current request, or to the level if that is lower. */
function capAtLevel(pod: Pod, resource: ResourceName, level: Amounts): Pod {
  const { podLevel, containers } = pod;
  const ceiling = level[resource];
  const room = ceiling * BigInt(containers.length);
  const lower = (block: ResourceBlock, list: ListName): ResourceBlock =>
    getAmount(block[list], resource) > room ? withQuantity(block, list, resource, room) : block;
  return mapSettableContainers({ ...pod, podLevel: podLevel && LIST_NAMES.reduce(lower, podLevel) }, (block) => {
    const amount = min(getAmount(block.requests, resource) || SAMPLE_REQUESTS[resource], ceiling);
    return withQuantity(withQuantity(block, 'requests', resource, amount), 'limits', resource, amount);
  });
}
