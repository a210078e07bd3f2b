import { getAmount, type Container, type Pod, type ResourceBlock } from '../kubernetes/pod';
import { max, min, perResource, type Amounts, type Quantity, type ResourceName } from '../kubernetes/quantity';
import { findPeak } from '../kubernetes/requests';
import type { Flavor } from '../platforms/catalog';
import { setsResource, type Need, type NeedTerm } from '../platforms/need';
import type { Sized } from './sizing';

/** The parts of a billed size: what the manifest requests, and the four causes of the rest. */
export const BILL_PARTS = ['requested', 'sidecars', 'defaults', 'limits', 'rounding'] as const;
export type BillPart = (typeof BILL_PARTS)[number];

export type BillSplit = Readonly<Record<BillPart, Amounts>>;

export function mapBillParts<Value>(valueOf: (part: BillPart) => Value): Record<BillPart, Value> {
  return Object.fromEntries(BILL_PARTS.map((part) => [part, valueOf(part)])) as Record<BillPart, Value>;
}

/**
 * Breaks the billed flavor down by cause, for CPU and memory separately. The parts are counted in this order:
 *   requested  the requests that the manifest states for the pod without its sidecars,
 *   defaults   what a LimitRange or the platform fills in where the manifest states nothing,
 *   limits     the rest of the need of the pod without its sidecars, which comes from its limits,
 *   sidecars   what the whole pod needs beyond that,
 *   rounding   the rest of the flavor. If the pod does not state the resource at all, this counts as defaults.
 * Each running total is capped at the flavor, so no part is negative and the parts add up to the flavor.
 */
export function splitBill(sizing: Sized, flavor: Flavor): BillSplit {
  const { pod, need, fit, input, options } = sizing;
  const bare = { ...pod, containers: pod.containers.filter((container) => !isSidecar(container)) };
  const bareNeed = bare.containers.length === pod.containers.length ? need : options.platform.computeNeed(bare, input);

  const split = (resource: ResourceName): Record<BillPart, Quantity> => {
    const billed = flavor.amounts[resource];
    const whole = min(billed, getStatedNeed(need, resource));
    const own = min(whole, getStatedNeed(bareNeed, resource));
    const requested = min(own, sumWrittenRequests(bare, resource));
    const defaults = min(own - requested, sumDefaults(bareNeed.terms[resource], resource));
    const defaultSize = setsResource(need, resource) || fit.userPin ? 0n : billed - whole;
    return {
      requested,
      sidecars: whole - own,
      defaults: defaults + defaultSize,
      limits: own - requested - defaults,
      rounding: billed - whole - defaultSize,
    };
  };
  const splits = { cpu: split('cpu'), memory: split('memory') };
  return mapBillParts((part) => perResource((resource) => splits[resource][part]));
}

function isSidecar({ role, isInjected }: Container): boolean {
  return role === 'sidecar' || isInjected;
}

function getStatedNeed(need: Need, resource: ResourceName): Quantity {
  return need[resource] - (resource === 'memory' ? need.reserved : 0n);
}

function asWritten(block: ResourceBlock): ResourceBlock {
  return block.written ?? block;
}

function sumWrittenRequests({ containers, podLevel }: Pod, resource: ResourceName): Quantity {
  const requestOf = (block: ResourceBlock): Quantity => getAmount(asWritten(block).requests, resource);
  return max(findPeak(containers, requestOf), podLevel ? requestOf(podLevel) : 0n);
}

/** How much defaults add to the written requests. Blocks with a written limit are skipped: those count as limits. */
function sumDefaults({ blocks, list }: NeedTerm, resource: ResourceName): Quantity {
  return blocks.reduce((sum, block) => {
    const { requests, limits } = asWritten(block);
    if (getAmount(limits, resource) > 0n) return sum;
    const quantity = getAmount(block[list], resource) || getAmount(block.requests, resource);
    return sum + max(0n, quantity - getAmount(requests, resource));
  }, 0n);
}
