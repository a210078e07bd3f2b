import { getAmount, findQuantityOrigin, type Container, type ListName } from '../../kubernetes/pod';
import {
  max,
  min,
  MIB,
  ONE,
  RESOURCES,
  type Amounts,
  type Quantity,
  type ResourceName,
} from '../../kubernetes/quantity';
import { covers, savesQuarter, type Flavor } from '../../platforms/catalog';
import { getNeedContainers, type Need } from '../../platforms/need';
import { isFitted } from '../../platforms/platform';
import { isSettable, type QuantityChange } from '../../sizing/changes';
import type { Sized } from '../../sizing/sizing';
import { sizeWithChanges } from '../../sizing/what-if';
import { minRequest, lowerRequests } from './lower-requests';

/** Lower values to replace those from LimitRange defaults and injectors, and the sizing that results. */
export interface InflationFix {
  readonly changes: readonly QuantityChange[];
  readonly flavor: Flavor;
  readonly after: Sized;
}

/** What the search may lower. `defaults` keeps an injector's requests, because they show what its container uses. */
type SearchScope = 'defaults' | 'all';

const NO_ROOM: Amounts = { cpu: 0n, memory: 0n };

/**
 * Finds the changes that give the smallest flavor, for the rule admission-inflation. It prefers to keep an injector's
 * requests, unless the rule would then report the changed pod again.
 */
export function findInflationFix(sizing: Sized, flavor: Flavor): InflationFix | undefined {
  if (!sizing.pod.containers.some(({ given, injection }) => given ?? injection)) return undefined;
  if (flavor === sizing.options.platform.catalog[0] || comesFromManifest(sizing.need)) return undefined;
  const isInjected = sizing.pod.containers.some(({ injection }) => injection);
  const keepingRequests = search(sizing, flavor, 'defaults');
  if (!isInjected || (keepingRequests && !search(keepingRequests.after, keepingRequests.flavor, 'all')))
    return keepingRequests;
  return search(sizing, flavor, 'all');
}

/** Whether the need comes only from values in the manifest, so that no default or injected value can lower it. */
function comesFromManifest({ terms }: Need): boolean {
  return RESOURCES.every((resource) => {
    const { blocks, list } = terms[resource];
    return blocks.every((block) => findQuantityOrigin(block, list, resource).from === 'manifest');
  });
}

function search(sizing: Sized, billed: Flavor, scope: SearchScope): InflationFix | undefined {
  const attempt = (changes: readonly QuantityChange[]): InflationFix | undefined => {
    const after = changes.length === 0 ? undefined : sizeWithChanges(sizing, changes);
    return after && isFitted(after) && after.fit.intended ? { changes, flavor: after.fit.intended, after } : undefined;
  };
  const least = attempt(lowerToFit(sizing, NO_ROOM, scope, true));
  if (least === undefined || !isSaving(least.flavor, billed, sizing)) return undefined;
  // The lowest values show which flavor can be reached. The highest values that still fit it leave the containers more
  // room, so they are preferred. On a platform that sums limits, only the tight variant may fit.
  const { amounts } = least.flavor;
  const room = { cpu: amounts.cpu, memory: amounts.memory - sizing.need.reserved };
  for (const isTight of [false, true]) {
    const roomier = attempt(lowerToFit(sizing, room, scope, isTight));
    if (roomier && covers(amounts, roomier.flavor.amounts)) return roomier;
  }
  return least;
}

/** On a platform with continuous sizes every cut lowers the bill, so only a saving of a quarter is reported. */
function isSaving(smaller: Flavor, billed: Flavor, { options }: Sized): boolean {
  if (covers(smaller.amounts, billed.amounts) || !covers(billed.amounts, smaller.amounts)) return false;
  return options.platform.catalog.length > 0 || savesQuarter(smaller, billed);
}

function canLower(scope: SearchScope, block: Container, list: ListName, resource: ResourceName): boolean {
  if (!block[list].has(resource) || !isSettable(block)) return false;
  const origin = findQuantityOrigin(block, list, resource);
  if (origin.from === 'limit-range') return true;
  const source = origin.from === 'limit' ? findQuantityOrigin(block, 'limits', resource) : origin;
  return source.from === 'injector' && (list === 'limits' || (scope === 'all' && source.source !== 'annotation'));
}

/** Lowers the values in `scope` until the pod fits `room`. With `isTight`, each limit comes down to its request. */
function lowerToFit(sizing: Sized, room: Amounts, scope: SearchScope, isTight: boolean): QuantityChange[] {
  const containers = getNeedContainers(sizing.need, sizing.pod);
  const bounds = sizing.options.admissionContext.limitRanges.flatMap(({ spec }) => spec.container ?? []);
  return RESOURCES.flatMap((resource) => {
    const isAdjustable = (block: Container): boolean => canLower(scope, block, 'requests', resource);
    const requestOf = lowerRequests(containers, {
      resource,
      room: room[resource],
      isAdjustable,
      prefersLargest: false,
    });
    const least = bounds.reduce((most, bound) => max(most, getAmount(bound.min, resource)), 0n);
    const withinRatios = (limit: Quantity, request: Quantity): Quantity =>
      bounds.reduce((most, { maxLimitRequestRatio }) => {
        const ratio = maxLimitRequestRatio.get(resource);
        return ratio === undefined ? most : min(most, roundDown((request * ratio) / ONE, resource));
      }, limit);

    return containers.flatMap((block): QuantityChange[] => {
      const [oldRequest, oldLimit] = [getAmount(block.requests, resource), getAmount(block.limits, resource)];
      const request = isAdjustable(block) ? max(requestOf(block), least) : oldRequest;
      const floor = max(request, minRequest({ ...block, requests: block.limits }, resource));
      const wanted = withinRatios(isTight ? floor : max(floor, room[resource]), request);
      const limit = canLower(scope, block, 'limits', resource) ? min(oldLimit, max(wanted, request)) : oldLimit;
      // Kubernetes copies a lone limit to the request, so a new limit needs the request written beside it.
      const isUnstated = findQuantityOrigin(block, 'requests', resource).from !== 'manifest';
      const change = (list: ListName, amount: Quantity): QuantityChange => ({ block, list, resource, amount });
      return [
        ...(request !== oldRequest || (limit !== oldLimit && isUnstated) ? [change('requests', request)] : []),
        ...(limit === oldLimit ? [] : [change('limits', limit)]),
      ];
    });
  });
}

function roundDown(amount: Quantity, resource: ResourceName): Quantity {
  return resource === 'cpu' ? amount : amount - (amount % MIB);
}
