import { getAmount, type Container } from '../../kubernetes/pod';
import { max, MIB, min, type Quantity, type ResourceName } from '../../kubernetes/quantity';
import { listStartupPhases, sumAmounts } from '../../kubernetes/requests';
import { getRecommendedFloor } from '../../sizing/recommendations';

/** The smallest step of a suggested quantity: 1m of CPU and 1Mi of memory. */
export const STEP: Readonly<Record<ResourceName, Quantity>> = { cpu: 1n, memory: MIB };
/**
 * Round steps, as a person would write them. They apply to all but the largest container, which takes the remainder.
 */
const ROUND_STEP: Readonly<Record<ResourceName, Quantity>> = { cpu: 50n, memory: 64n * MIB };

/**
 * The lowest request that a suggestion leaves a container: 50m or 64Mi, or its recommended target. It is never above
 * the current request.
 */
export function minRequest(container: Container, resource: ResourceName): Quantity {
  return max(
    min(getAmount(container.requests, resource), ROUND_STEP[resource]),
    getRecommendedFloor(container, resource),
  );
}

export interface LoweringOptions {
  readonly resource: ResourceName;
  /** The total that the containers that run at the same time may request. */
  readonly room: Quantity;
  readonly isAdjustable: (container: Container) => boolean;
  /** Whether to take a small cut from the largest container alone, which needs one edit instead of many. */
  readonly prefersLargest: boolean;
  /** The lowest request that admission allows a container. */
  readonly getFloor?: (container: Container) => Quantity;
}

/**
 * Lowers the adjustable containers' requests in proportion until they fit the room, and returns each container's new
 * request. Callers must check the result, because the containers that cannot be adjusted may not fit.
 */
export function lowerRequests(
  containers: readonly Container[],
  lowering: LoweringOptions,
): (container: Container) => Quantity {
  const { resource, room, isAdjustable, prefersLargest, getFloor } = lowering;
  const lowered = new Map<Container, Quantity>();
  const requestOf = (container: Container): Quantity =>
    lowered.get(container) ?? getAmount(container.requests, resource);
  const getSpare = (container: Container): Quantity => requestOf(container) - getRecommendedFloor(container, resource);
  const lower = (container: Container, amount: Quantity): void => {
    lowered.set(container, max(max(amount, minRequest(container, resource)), getFloor?.(container) ?? 0n));
  };
  const roundDown = (amount: Quantity): Quantity => (amount < 0n ? 0n : amount - (amount % STEP[resource]));
  const roundOff = (amount: Quantity): Quantity =>
    amount > ROUND_STEP[resource] ? amount - (amount % ROUND_STEP[resource]) : roundDown(amount);

  for (const phase of listStartupPhases(containers)) {
    const excess = (): Quantity => sumAmounts(phase, requestOf) - room;
    const adjustable = phase.filter(isAdjustable).sort((a, b) => Number(getSpare(b) - getSpare(a)));
    const [largest, ...others] = adjustable;
    if (largest === undefined || excess() <= 0n) continue;
    if (!prefersLargest || excess() * 2n > requestOf(largest)) {
      const before = sumAmounts(adjustable, requestOf);
      const after = before - excess();
      for (const other of before > 0n ? others : []) lower(other, roundOff((requestOf(other) * after) / before));
    }
    lower(largest, min(requestOf(largest), roundDown(requestOf(largest) - excess())));
  }
  return requestOf;
}
