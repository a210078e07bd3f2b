import type { WayOut } from '../../util/note';
import { amountIn, isDefaulted, originOf, type Container } from '../../kubernetes/pod';
import { min, RESOURCES, type Amounts, type Quantity, type Resource } from '../../kubernetes/quantity';
import { covers, type Flavor } from '../../platforms/catalog';
import { isWithin, type Ceiling } from '../../platforms/ceiling';
import { describeAmount, describeFlavor } from '../../platforms/describe';
import { countedIn } from '../../platforms/need';
import { isFitted, lacksPin } from '../../platforms/platform';
import { isListed, isSettable } from '../../sizing/changes';
import type { Sized } from '../../sizing/sizing';
import { sizeAfter, type Change } from '../../sizing/what-if';
import { both, describeChanges, editsOf, pinTo } from './changes';
import { lowerFigures } from './lower-limits';
import { limitAllowed } from './meet-limit-ranges';

export interface Trim extends WayOut {
  /** The sizing once the trim is made. */
  readonly after: Sized;
  readonly flavor: Flavor;
  /** The same cut, together with a pin. */
  readonly withPin: (pin: Flavor) => WayOut;
}

type Accepts = (flavor: Flavor, after: Sized) => boolean;
type IsAdjustable = (container: Container) => boolean;

/**
 * The smallest cut of the need toward one of the targets that gives a flavor, and that the cap and `accepts` take.
 * Injected containers are cut only where the pod's own are not enough.
 * Where the user has pinned the pod, the pin moves to the target too.
 */
export function findTrim(
  sizing: Sized,
  targets: readonly Flavor[],
  cap: Ceiling,
  accepts: Accepts = () => true,
): Trim | undefined {
  const own = trimAmong(isListed, sizing, targets, cap, accepts);
  const hasOthers = sizing.pod.containers.some((container) => !isListed(container) && isSettable(container));
  return own ?? (hasOthers ? trimAmong(isSettable, sizing, targets, cap, accepts) : undefined);
}

function trimAmong(
  isAdjustable: IsAdjustable,
  sizing: Sized,
  targets: readonly Flavor[],
  cap: Ceiling,
  accepts: Accepts,
): Trim | undefined {
  const { need, fit } = sizing;
  for (const target of byLeastCut(targets, need, cap)) {
    const changes = [
      ...trimResource(sizing, 'cpu', target.amounts.cpu, isAdjustable),
      ...trimResource(sizing, 'memory', target.amounts.memory, isAdjustable),
    ];
    const after = sizeAfter(sizing, changes, fit.userPin && target);
    if (changes.length === 0 || !isFitted(after) || after.fit.intended === null) continue;
    const flavor = after.fit.intended;
    if (!isWithin(flavor, cap) || !accepts(flavor, after)) continue;
    const cuts: string[] = [];
    for (const resource of RESOURCES)
      if (after.need[resource] < need[resource])
        cuts.push(describeAmount(need[resource] - after.need[resource], resource));
    if (cuts.length === 0) continue;
    const cut = (result: string): WayOut => ({
      text: `cut ${cuts.join(' and ')}${result} (${describeChanges(changes)})`,
      edits: editsOf(changes),
    });
    const withPin = (pin: Flavor): WayOut => both(cut(''), pinTo(sizing, pin));
    const movesPin =
      fit.userPin !== undefined && (fit.userPin.flavor !== target || sizeAfter(sizing, changes).fit?.refusal === 'pin');
    // A pin that moves makes the target the flavor.
    const { text, edits } = movesPin || lacksPin(after) ? withPin(flavor) : cut(` to get ${describeFlavor(flavor)}`);
    return { text, edits, after, flavor, withPin };
  }
  return undefined;
}

/** Within a row, the sizes after the first that holds the memory would all ask for the same cut. */
function byLeastCut(targets: readonly Flavor[], need: Amounts, cap: Ceiling): Flavor[] {
  const found: Flavor[] = [];
  let settledRow: number | undefined;
  for (const target of targets) {
    if (target.cpu === settledRow || !isWithin(target, cap)) continue;
    if (target.amounts.memory >= need.memory) settledRow = target.cpu;
    if (!covers(target.amounts, need)) found.push(target);
  }
  return found.sort((a, b) => shareCut(need, a.amounts) - shareCut(need, b.amounts));
}

function shareCut(need: Amounts, offer: Amounts): number {
  const share = (resource: Resource): number =>
    offer[resource] >= need[resource] ? 0 : 1 - Number(offer[resource]) / Number(need[resource]);
  return share('cpu') + share('memory');
}

function trimResource(
  { need, pod, options }: Sized,
  resource: Resource,
  ceiling: Quantity,
  isAdjustable: IsAdjustable,
): Change[] {
  const room = ceiling - (resource === 'memory' ? need.reserved : 0n);
  if (need[resource] <= ceiling || room <= 0n) return [];
  const containers = countedIn(need, pod);
  const figuresOf = lowerFigures(containers, need.basis?.limits, {
    resource,
    room,
    isAdjustable,
    prefersLargest: true,
  });

  const changes: Change[] = [];
  for (const block of containers) {
    if (!isAdjustable(block)) continue;
    const request = amountIn(block.requests, resource);
    const limit = amountIn(block.limits, resource);
    const { request: newRequest, limit: lowered } = figuresOf(block);
    const newLimit = min(lowered, limitAllowed(block, resource, newRequest, options.surroundings.limitRanges));
    const followsLimit = isDefaulted(block, 'requests', resource) && newRequest === newLimit;
    // A limit that is written takes the place of a LimitRange's default request.
    const losesDefault = newLimit !== limit && originOf(block, 'requests', resource).from === 'limit-range';
    if ((newRequest !== request || losesDefault) && !followsLimit)
      changes.push({ block, list: 'requests', resource, amount: newRequest });
    if (newLimit !== limit) changes.push({ block, list: 'limits', resource, amount: newLimit });
  }
  const block = pod.podLevel;
  if (block === undefined || need.basis) return changes;
  if (amountIn(block.requests, resource) > room && !isDefaulted(block, 'requests', resource)) {
    changes.push({ block, list: 'requests', resource, amount: room });
  }
  if (amountIn(block.limits, resource) > room) changes.push({ block, list: 'limits', resource, amount: room });
  return changes;
}
