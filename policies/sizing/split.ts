import { amountIn, type Container, type Pod, type Requirements } from '../kubernetes/pod';
import { max, min, perResource, type Amounts, type Quantity, type Resource } from '../kubernetes/quantity';
import { peakOf } from '../kubernetes/requests';
import type { Flavor } from '../platforms/catalog';
import { states, type Need, type Term } from '../platforms/need';
import type { Sized } from './sizing';

/** What a billed size is made of: what is requested, and the four causes of the rest. */
export const PARTS = ['requested', 'sidecars', 'defaults', 'limits', 'rounding'] as const;
export type Part = (typeof PARTS)[number];

export type Split = Readonly<Record<Part, Amounts>>;

export function perPart<Value>(valueOf: (part: Part) => Value): Record<Part, Value> {
  return Object.fromEntries(PARTS.map((part) => [part, valueOf(part)])) as Record<Part, Value>;
}

/**
 * For CPU and memory apart, the steps from the manifest up to the flavor. Each part is the height of one:
 *   requested  the requests that are written for the pod without its sidecars,
 *   defaults   what a LimitRange or the platform fills in where nothing is written,
 *   limits     the rest of what that pod needs, which its limits bring about,
 *   sidecars   what the whole pod needs beyond that,
 *   rounding   the rest of the flavor. It counts under defaults where the pod states nothing to round.
 * No step goes down or above the flavor, so no part is negative and the parts add up to it.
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

/** How far a term is above the written requests, in those of its blocks that have no written limit to cause it. */
function filledIn({ blocks, list }: Term, resource: Resource): Quantity {
  return blocks.reduce((sum, block) => {
    const { requests, limits } = asWritten(block);
    if (amountIn(limits, resource) > 0n) return sum;
    const figure = amountIn(block[list], resource) || amountIn(block.requests, resource);
    return sum + max(0n, figure - amountIn(requests, resource));
  }, 0n);
}
