import { amountIn, originOf, type Container, type ListName } from '../../kubernetes/pod';
import { max, min, MIB, ONE, RESOURCES, type Amounts, type Quantity, type Resource } from '../../kubernetes/quantity';
import { covers, savesQuarter, type Flavor } from '../../platforms/catalog';
import { countedIn, type Need } from '../../platforms/need';
import { isFitted } from '../../platforms/platform';
import { isSettable, type Change } from '../../sizing/changes';
import type { Sized } from '../../sizing/sizing';
import { sizeAfter } from '../../sizing/what-if';
import { leastRequest, lowerRequests } from './lower-requests';

/** Lower values to replace those from LimitRange defaults and injectors, and the sizing that results. */
export interface Deflation {
  readonly changes: readonly Change[];
  readonly flavor: Flavor;
  readonly after: Sized;
}

/** What the search may lower. `defaults` keeps an injector's requests, because they show what its container uses. */
type Reach = 'defaults' | 'all';

const NO_ROOM: Amounts = { cpu: 0n, memory: 0n };

/**
 * Finds the changes that give the smallest flavor, for the rule admission-inflation. It prefers to keep an injector's
 * requests, unless the rule would then report the changed pod again.
 */
export function deflate(sizing: Sized, flavor: Flavor): Deflation | undefined {
  if (!sizing.pod.containers.some(({ given, injection }) => given ?? injection)) return undefined;
  if (flavor === sizing.options.platform.catalog[0] || restsOnManifest(sizing.need)) return undefined;
  const isInjected = sizing.pod.containers.some(({ injection }) => injection);
  const gentle = search(sizing, flavor, 'defaults');
  if (!isInjected || (gentle && !search(gentle.after, gentle.flavor, 'all'))) return gentle;
  return search(sizing, flavor, 'all');
}

/** Whether the need comes only from values in the manifest, so that no default or injected value can lower it. */
function restsOnManifest({ terms }: Need): boolean {
  return RESOURCES.every((resource) => {
    const { blocks, list } = terms[resource];
    return blocks.every((block) => originOf(block, list, resource).from === 'manifest');
  });
}

function search(sizing: Sized, billed: Flavor, reach: Reach): Deflation | undefined {
  const attempt = (changes: readonly Change[]): Deflation | undefined => {
    const after = changes.length === 0 ? undefined : sizeAfter(sizing, changes);
    return after && isFitted(after) && after.fit.intended ? { changes, flavor: after.fit.intended, after } : undefined;
  };
  const least = attempt(changesToward(sizing, NO_ROOM, reach, true));
  if (least === undefined || !isSaving(least.flavor, billed, sizing)) return undefined;
  // The lowest values show which flavor can be reached. The highest values that still fit it leave the containers more
  // room, so they are preferred. On a platform that sums limits, only the tight variant may fit.
  const { amounts } = least.flavor;
  const room = { cpu: amounts.cpu, memory: amounts.memory - sizing.need.reserved };
  for (const isTight of [false, true]) {
    const kinder = attempt(changesToward(sizing, room, reach, isTight));
    if (kinder && covers(amounts, kinder.flavor.amounts)) return kinder;
  }
  return least;
}

/** On a platform with continuous sizes every cut lowers the bill, so only a saving of a quarter is reported. */
function isSaving(smaller: Flavor, billed: Flavor, { options }: Sized): boolean {
  if (covers(smaller.amounts, billed.amounts) || !covers(billed.amounts, smaller.amounts)) return false;
  return options.platform.catalog.length > 0 || savesQuarter(smaller, billed);
}

function isOpenTo(reach: Reach, block: Container, list: ListName, resource: Resource): boolean {
  if (!block[list].has(resource) || !isSettable(block)) return false;
  const origin = originOf(block, list, resource);
  if (origin.from === 'limit-range') return true;
  const source = origin.from === 'limit' ? originOf(block, 'limits', resource) : origin;
  return source.from === 'injector' && (list === 'limits' || (reach === 'all' && source.source !== 'annotation'));
}

/** Lowers the values in `scope` until the pod fits `room`. With `isTight`, each limit comes down to its request. */
function changesToward(sizing: Sized, room: Amounts, reach: Reach, isTight: boolean): Change[] {
  const containers = countedIn(sizing.need, sizing.pod);
  const bounds = sizing.options.surroundings.limitRanges.flatMap(({ spec }) => spec.container ?? []);
  return RESOURCES.flatMap((resource) => {
    const isAdjustable = (block: Container): boolean => isOpenTo(reach, block, 'requests', resource);
    const requestOf = lowerRequests(containers, {
      resource,
      room: room[resource],
      isAdjustable,
      prefersLargest: false,
    });
    const least = bounds.reduce((most, bound) => max(most, amountIn(bound.min, resource)), 0n);
    const withinRatios = (limit: Quantity, request: Quantity): Quantity =>
      bounds.reduce((most, { maxLimitRequestRatio }) => {
        const ratio = maxLimitRequestRatio.get(resource);
        return ratio === undefined ? most : min(most, roundDown((request * ratio) / ONE, resource));
      }, limit);

    return containers.flatMap((block): Change[] => {
      const [oldRequest, oldLimit] = [amountIn(block.requests, resource), amountIn(block.limits, resource)];
      const request = isAdjustable(block) ? max(requestOf(block), least) : oldRequest;
      const floor = max(request, leastRequest({ ...block, requests: block.limits }, resource));
      const wanted = withinRatios(isTight ? floor : max(floor, room[resource]), request);
      const limit = isOpenTo(reach, block, 'limits', resource) ? min(oldLimit, max(wanted, request)) : oldLimit;
      // Kubernetes copies a lone limit to the request, so a new limit needs the request written beside it.
      const isUnstated = originOf(block, 'requests', resource).from !== 'manifest';
      const change = (list: ListName, amount: Quantity): Change => ({ block, list, resource, amount });
      return [
        ...(request !== oldRequest || (limit !== oldLimit && isUnstated) ? [change('requests', request)] : []),
        ...(limit === oldLimit ? [] : [change('limits', limit)]),
      ];
    });
  });
}

function roundDown(amount: Quantity, resource: Resource): Quantity {
  return resource === 'cpu' ? amount : amount - (amount % MIB);
}
