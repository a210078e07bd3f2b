import type { Suggestion } from '../../util/problem';
import { getAmount, isDefaulted, findQuantityOrigin, type Container } from '../../kubernetes/pod';
import { min, RESOURCES, type Amounts, type Quantity, type ResourceName } from '../../kubernetes/quantity';
import { covers, type Flavor } from '../../platforms/catalog';
import { isWithinCeiling, type Ceiling } from '../../platforms/ceiling';
import { describeAmount, describeFlavor } from '../../platforms/describe';
import { getNeedContainers } from '../../platforms/need';
import { isFitted, lacksPin } from '../../platforms/platform';
import { isInManifest, isSettable } from '../../sizing/changes';
import { defiesAutoscaler, isBelowTargets } from '../../sizing/recommendations';
import type { Sized } from '../../sizing/sizing';
import { sizeWithChanges, type QuantityChange } from '../../sizing/what-if';
import { combineSuggestions, describeChanges, changesToEdits, suggestPinChange } from './changes';
import { lowerRequestsAndLimits } from './lower-limits';
import { maxAllowedLimit } from './meet-limit-ranges';

/** A suggestion to lower requests and limits so that the pod gets a smaller flavor. */
export interface Trim extends Suggestion {
  /** The sizing once the trim is applied. */
  readonly after: Sized;
  readonly flavor: Flavor;
  /** Returns the same cut, together with a pin. */
  readonly withPin: (pin: Flavor) => Suggestion;
}

type Accepts = (flavor: Flavor, after: Sized) => boolean;
type IsAdjustable = (container: Container) => boolean;

/**
 * Finds the smallest cut that makes the pod fit one of the target flavors. The resulting flavor must be within the cap
 * and pass `accepts`. Injected containers are cut only if cutting the pod's own is not enough. If the user has pinned
 * the pod, the pin moves to the target too.
 */
export function findTrim(
  sizing: Sized,
  targets: readonly Flavor[],
  cap: Ceiling,
  accepts: Accepts = () => true,
): Trim | undefined {
  const own = trimAmong(isInManifest, sizing, targets, cap, accepts);
  const hasOthers = sizing.pod.containers.some((container) => !isInManifest(container) && isSettable(container));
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
  for (const target of sortBySmallestCut(targets, need, cap)) {
    const changes = [
      ...trimResource(sizing, 'cpu', target.amounts.cpu, isAdjustable),
      ...trimResource(sizing, 'memory', target.amounts.memory, isAdjustable),
    ];
    const after = sizeWithChanges(sizing, changes, fit.userPin && target);
    if (changes.length === 0 || !isFitted(after) || after.fit.intended === null) continue;
    const flavor = after.fit.intended;
    if (!isWithinCeiling(flavor, cap) || !accepts(flavor, after)) continue;
    const hasAutoscaler = sizing.options.admissionContext.verticalAutoscaler !== undefined;
    if (hasAutoscaler && (defiesAutoscaler(changesToEdits(changes), sizing.pod) || isBelowTargets(flavor, sizing)))
      continue;
    const cuts = RESOURCES.filter((resource) => after.need[resource] < need[resource]).map((resource) =>
      describeAmount(need[resource] - after.need[resource], resource),
    );
    if (cuts.length === 0) continue;
    const cut = (result: string): Suggestion => ({
      text: `cut ${cuts.join(' and ')}${result} (${describeChanges(changes)})`,
      edits: changesToEdits(changes),
    });
    const withPin = (pin: Flavor): Suggestion => combineSuggestions(cut(''), suggestPinChange(sizing, pin));
    const movesPin =
      fit.userPin !== undefined &&
      (fit.userPin.flavor !== target || sizeWithChanges(sizing, changes).fit?.refusal === 'pin');
    // If the pin moves, the suggestion names the new pin in place of the flavor.
    const { text, edits } = movesPin || lacksPin(after) ? withPin(flavor) : cut(` to get ${describeFlavor(flavor)}`);
    return { text, edits, after, flavor, withPin };
  }
  return undefined;
}

/**
 * The targets that need a cut, the smallest cut first. Among flavors with the same vCPUs, those after the first with
 * enough memory would all need the same cut, so they are left out.
 */
function sortBySmallestCut(targets: readonly Flavor[], need: Amounts, cap: Ceiling): Flavor[] {
  const found: Flavor[] = [];
  let settledRow: number | undefined;
  for (const target of targets) {
    if (target.cpu === settledRow || !isWithinCeiling(target, cap)) continue;
    if (target.amounts.memory >= need.memory) settledRow = target.cpu;
    if (!covers(target.amounts, need)) found.push(target);
  }
  return found.sort((a, b) => relativeCut(need, a.amounts) - relativeCut(need, b.amounts));
}

function relativeCut(need: Amounts, offer: Amounts): number {
  const share = (resource: ResourceName): number =>
    offer[resource] >= need[resource] ? 0 : 1 - Number(offer[resource]) / Number(need[resource]);
  return share('cpu') + share('memory');
}

/** The changes that bring the pod's need of one resource down to `ceiling`. */
function trimResource(
  { need, pod, options }: Sized,
  resource: ResourceName,
  ceiling: Quantity,
  isAdjustable: IsAdjustable,
): QuantityChange[] {
  const room = ceiling - (resource === 'memory' ? need.reserved : 0n);
  if (need[resource] <= ceiling || room <= 0n) return [];
  const containers = getNeedContainers(need, pod);
  const getLowered = lowerRequestsAndLimits(containers, need.basis?.limits, {
    resource,
    room,
    isAdjustable,
    prefersLargest: true,
  });

  const changes: QuantityChange[] = [];
  for (const block of containers) {
    if (!isAdjustable(block)) continue;
    const request = getAmount(block.requests, resource);
    const limit = getAmount(block.limits, resource);
    const { request: newRequest, limit: lowered } = getLowered(block);
    const newLimit = min(lowered, maxAllowedLimit(block, resource, newRequest, options.admissionContext.limitRanges));
    const followsLimit = isDefaulted(block, 'requests', resource) && newRequest === newLimit;
    // Once a limit is written, the request defaults to it and no longer to the LimitRange's value.
    const losesDefault = newLimit !== limit && findQuantityOrigin(block, 'requests', resource).from === 'limit-range';
    if ((newRequest !== request || losesDefault) && !followsLimit)
      changes.push({ block, list: 'requests', resource, amount: newRequest });
    if (newLimit !== limit) changes.push({ block, list: 'limits', resource, amount: newLimit });
  }
  const block = pod.podLevel;
  if (block === undefined || need.basis) return changes;
  if (getAmount(block.requests, resource) > room && !isDefaulted(block, 'requests', resource)) {
    changes.push({ block, list: 'requests', resource, amount: room });
  }
  if (getAmount(block.limits, resource) > room) changes.push({ block, list: 'limits', resource, amount: room });
  return changes;
}
