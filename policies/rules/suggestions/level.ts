import { amountIn, LIST_NAMES, type ListName, type Pod, type Requirements } from '../../kubernetes/pod';
import { MIB, min, RESOURCES, type Amounts, type Resource } from '../../kubernetes/quantity';
import type { LimitRange } from '../../workloads/cluster/cluster-object';
import { meetContainerBounds } from './meet-limit-ranges';
import { mapSettable, SAMPLE, withFigure } from './within-bounds';

/** Ceilings for each container, from the mildest down to the least that a suggestion ever leaves one. */
const LEVELS: readonly Amounts[] = [
  { cpu: 2000n, memory: 2048n * MIB },
  { cpu: 1000n, memory: 1024n * MIB },
  { cpu: 500n, memory: 512n * MIB },
  { cpu: 250n, memory: 256n * MIB },
  SAMPLE,
  { cpu: 50n, memory: 64n * MIB },
];

/**
 * The last resort of the search: it caps every container at each level in turn, and returns the first result of
 * `attempt`. This is needed where values depend on each other in ways that no computed draft foresees, as when a
 * platform raises CPU to match memory, or a quota's scope depends on them. If capping one resource is enough, the other
 * is left alone.
 */
export function tryLevels<Result>(
  pod: Pod,
  ranges: readonly LimitRange[],
  attempt: (draft: Pod) => Result | undefined,
): Result | undefined {
  for (const level of LEVELS) {
    const lower = (draft: Pod, resource: Resource): Pod =>
      meetContainerBounds(levelled(draft, resource, level), ranges, resource, 'requests');
    const both = attempt(RESOURCES.reduce(lower, pod));
    if (both) return attempt(lower(pod, 'memory')) ?? attempt(lower(pod, 'cpu')) ?? both;
  }
  return undefined;
}

/** Sets each container's request and limit to its current request, or to the level if that is lower. */
function levelled(pod: Pod, resource: Resource, level: Amounts): Pod {
  const { podLevel, containers } = pod;
  const most = level[resource];
  const room = most * BigInt(containers.length);
  const lower = (block: Requirements, list: ListName): Requirements =>
    amountIn(block[list], resource) > room ? withFigure(block, list, resource, room) : block;
  return mapSettable({ ...pod, podLevel: podLevel && LIST_NAMES.reduce(lower, podLevel) }, (block) => {
    const amount = min(amountIn(block.requests, resource) || SAMPLE[resource], most);
    return withFigure(withFigure(block, 'requests', resource, amount), 'limits', resource, amount);
  });
}
