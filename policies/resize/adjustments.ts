import { getAmount, withAmount, type Pod, type ResourceBlock } from '../kubernetes/pod';
import { computeQos } from '../kubernetes/qos';
import { MIB, RESOURCES } from '../kubernetes/quantity';
import { aggregate } from '../kubernetes/requests';
import type { Resize } from './resize';

/**
 * Tries to make a refused resize valid, by adjusting only the requests and limits that the user did not change. The
 * caller must check that the result is valid.
 */
export function adjustToStayValid({ before, after, pairs }: Resize): Pod {
  const containers = pairs.map(([old, wanted]) => keepRequestWithinLimit(old, wanted));
  if (after.podLevel === undefined) return { ...after, containers };
  const requests = new Map(after.podLevel.requests);
  for (const resource of RESOURCES) {
    const [stated, least] = [requests.get(resource), aggregate(containers, 'requests', resource)];
    const isKept = stated === before.podLevel?.requests.get(resource);
    if (stated !== undefined && isKept && stated < least) requests.set(resource, least);
  }
  return { ...after, containers, podLevel: keepRequestWithinLimit(before.podLevel, { ...after.podLevel, requests }) };
}

/** If a request is above its limit, the one that the user did not change is set to the one that they did. */
function keepRequestWithinLimit<Block extends ResourceBlock>(old: ResourceBlock | undefined, wanted: Block): Block {
  const [requests, limits] = [new Map(wanted.requests), new Map(wanted.limits)];
  for (const resource of RESOURCES) {
    const [request, limit] = [getAmount(requests, resource), limits.get(resource)];
    if (limit === undefined || request <= limit) continue;
    if (request === old?.requests.get(resource)) requests.set(resource, limit);
    else if (limit === old?.limits.get(resource)) limits.set(resource, request);
  }
  return { ...wanted, requests, limits };
}

/**
 * Changes the requested spec as little as possible to keep the pod's QoS class. The caller must check that it worked.
 */
export function adjustToKeepQos({ before, after, pairs, cluster }: Resize): Pod {
  const adjust = computeQos(before, cluster) === 'Guaranteed' ? keepGuaranteed : keepBurstable;
  if (after.podLevel !== undefined) return { ...after, podLevel: adjust(before.podLevel, after.podLevel) };
  return { ...after, containers: pairs.map(([old, wanted]) => adjust(old, wanted)) };
}

/** Keeps a pod Guaranteed: of a request and its limit, the unchanged one is set to the changed one. */
function keepGuaranteed<Block extends ResourceBlock>(old: ResourceBlock | undefined, wanted: Block): Block {
  const [requests, limits] = [new Map(wanted.requests), new Map(wanted.limits)];
  for (const resource of RESOURCES) {
    const isLimitKept = getAmount(wanted.limits, resource) === getAmount(old?.limits, resource);
    const amount = getAmount(isLimitKept ? wanted.requests : wanted.limits, resource);
    if (amount === 0n) continue;
    requests.set(resource, amount);
    limits.set(resource, amount);
  }
  return { ...wanted, requests, limits };
}

/** Keeps a pod Burstable: a request that now equals its limit is set just below it. */
function keepBurstable<Block extends ResourceBlock>(old: ResourceBlock | undefined, wanted: Block): Block {
  const resource = RESOURCES.find(
    (each) => getAmount(old?.requests, each) !== getAmount(old?.limits, each) || getAmount(old?.limits, each) === 0n,
  );
  if (resource === undefined) return wanted;
  const request = getAmount(wanted.requests, resource) - (resource === 'cpu' ? 1n : MIB);
  return request < 0n ? wanted : { ...wanted, requests: withAmount(wanted.requests, resource, request) };
}
