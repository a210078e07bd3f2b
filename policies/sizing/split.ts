import { amountIn, type Container, type Pod, type Requirements } from '../kubernetes/pod';
import { max, min, perResource, type Amounts, type Quantity, type Resource } from '../kubernetes/quantity';
import { peakOf } from '../kubernetes/requests';
import type { Flavor } from '../platforms/catalog';
import { states, type Need, type Term } from '../platforms/need';
import type { Sized } from './sizing';

/** The parts of a billed size: what the manifest requests, and the four causes of the rest. */
export const PARTS = ['requested', 'sidecars', 'defaults', 'limits', 'rounding'] as const;
export type Part = (typeof PARTS)[number];

export type Split = Readonly<Record<Part, Amounts>>;

export function perPart<Value>(valueOf: (part: Part) => Value): Record<Part, Value> {
  return Object.fromEntries(PARTS.map((part) => [part, valueOf(part)])) as Record<Part, Value>;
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
export function splitOf(sizing: Sized, flavor: Flavor): Split {
  const { pod, need, fit, arrival, options } = sizing;
  const bare = { ...pod, containers: pod.containers.filter((container) => !isSidecar(container)) };
  const bareNeed = bare.containers.length === pod.containers.length ? need : options.platform.needOf(bare, arrival);

  const split = (resource: Resource): Record<Part, Quantity> => {
    const billed = flavor.amounts[resource];
    const whole = min(billed, statedIn(need, resource));
    const own = min(whole, statedIn(bareNeed, resource));
    const requested = min(own, writtenRequests(bare, resource));
    const defaults = min(own - requested, filledIn(bareNeed.terms[resource], resource));
    const defaultSize = states(need, resource) || fit.userPin ? 0n : billed - whole;
    return {
      requested,
      sidecars: whole - own,
      defaults: defaults + defaultSize,
      limits: own - requested - defaults,
      rounding: billed - whole - defaultSize,
    };
  };
  const splits = { cpu: split('cpu'), memory: split('memory') };
  return perPart((part) => perResource((resource) => splits[resource][part]));
}

function isSidecar({ role, isInjected }: Container): boolean {
  return role === 'sidecar' || isInjected;
}

function statedIn(need: Need, resource: Resource): Quantity {
  return need[resource] - (resource === 'memory' ? need.reserved : 0n);
}

function asWritten(block: Requirements): Requirements {
  return block.written ?? block;
}

function writtenRequests({ containers, podLevel }: Pod, resource: Resource): Quantity {
  const requestOf = (block: Requirements): Quantity => amountIn(asWritten(block).requests, resource);
  return max(peakOf(containers, requestOf), podLevel ? requestOf(podLevel) : 0n);
}

/** How much defaults add to the written requests. Blocks with a written limit are skipped: those count as limits. */
function filledIn({ blocks, list }: Term, resource: Resource): Quantity {
  return blocks.reduce((sum, block) => {
    const { requests, limits } = asWritten(block);
    if (amountIn(limits, resource) > 0n) return sum;
    const figure = amountIn(block[list], resource) || amountIn(block.requests, resource);
    return sum + max(0n, figure - amountIn(requests, resource));
  }, 0n);
}
