import { amountIn, type Container } from '../../kubernetes/pod';
import { min, type Quantity } from '../../kubernetes/quantity';
import type { Basis } from '../../platforms/need';
import { lowerRequests, type Lowering } from './lower-requests';

/** A limit of zero stands for none. */
export interface Lowered {
  readonly request: Quantity;
  readonly limit: Quantity;
}

/**
 * A request and a limit for each container, such that the need fits the room.
 * With no `limits` given, each limit counts by itself.
 */
export function lowerFigures(
  containers: readonly Container[],
  limits: Basis['limits'] | undefined,
  lowering: Lowering,
): (container: Container) => Lowered {
  const { resource, room } = lowering;
  const requestIn = (container: Container): Quantity => amountIn(container.requests, resource);
  const limitIn = (container: Container): Quantity => amountIn(container.limits, resource);
  /** Shares out the room as if each container requested that figure. */
  const share = (figureOf: (container: Container) => Quantity): typeof figureOf => {
    const views = new Map(
      containers.map((each) => [each, { ...each, requests: new Map([[resource, figureOf(each)]]) }]),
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
    // A limit that equals its request follows it, which keeps the QoS class.
    if (limit === requestIn(container) && request > 0n) return { request, limit: request };
    return { request, limit: limit === 0n ? 0n : ceilingOf(container) };
  };
}
