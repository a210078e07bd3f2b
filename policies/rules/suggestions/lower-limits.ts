import { getAmount, type Container } from '../../kubernetes/pod';
import { min, type Quantity } from '../../kubernetes/quantity';
import type { NeedBasis } from '../../platforms/need';
import { lowerRequests, type LoweringOptions } from './lower-requests';

/** A container's new request and limit. A limit of zero means that it has none. */
export interface LoweredResources {
  readonly request: Quantity;
  readonly limit: Quantity;
}

/**
 * Computes a request and a limit for each container so that the pod's need fits `lowering.room`. `limits` says how the
 * platform counts limits toward the need. If it is undefined, each limit must fit by itself.
 */
export function lowerRequestsAndLimits(
  containers: readonly Container[],
  limits: NeedBasis['limits'] | undefined,
  lowering: LoweringOptions,
): (container: Container) => LoweredResources {
  const { resource, room } = lowering;
  const requestIn = (container: Container): Quantity => getAmount(container.requests, resource);
  const limitIn = (container: Container): Quantity => getAmount(container.limits, resource);
  /** Distributes the room as if each container requested that quantity. */
  const share = (getQuantity: (container: Container) => Quantity): typeof getQuantity => {
    const views = new Map(
      containers.map((each) => [each, { ...each, requests: new Map([[resource, getQuantity(each)]]) }]),
    );
    const shareOf = lowerRequests([...views.values()], lowering);
    return (container) => shareOf(views.get(container) ?? container);
  };

  let ceilingOf = limitIn;
  if (limits === undefined) ceilingOf = (container) => min(limitIn(container), room);
  if (limits === 'summed') ceilingOf = share(limitIn);
  if (limits === 'preferred') ceilingOf = share((container) => limitIn(container) || requestIn(container));
  const isSummed = limits === 'summed' || limits === 'preferred';
  const requestOf = isSummed
    ? share((container) => min(requestIn(container), ceilingOf(container) || requestIn(container)))
    : lowerRequests(containers, lowering);
  return (container) => {
    const [request, limit] = [requestOf(container), limitIn(container)];
    // A limit that equals its request is lowered with it, which keeps the QoS class.
    if (limit === requestIn(container) && request > 0n) return { request, limit: request };
    return { request, limit: limit === 0n ? 0n : ceilingOf(container) };
  };
}
