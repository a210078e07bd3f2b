import type { Container, ListName, Pod, ResourceBlock } from '../kubernetes/pod';
import type { Amounts, Quantity, ResourceName } from '../kubernetes/quantity';

/**
 * One candidate for the need: the sum of the requests or of the limits of some containers. In a sum of limits, a
 * container without a limit counts with its request.
 */
export interface NeedTerm {
  readonly kind: 'requests' | 'init' | 'limit' | 'pod-level';
  readonly list: ListName;
  readonly blocks: readonly ResourceBlock[];
  readonly amount: Quantity;
}

/** The inputs of a need that is a sum over containers. */
export interface NeedBasis {
  /** The containers that count, with the requests and limits that the platform uses for them. */
  readonly containers: readonly Container[];
  /**
   * `summed` makes the limits a second candidate beside the requests. `preferred` uses each limit in place of its
   * request.
   */
  readonly limits: 'ignored' | 'summed' | 'preferred';
}

/** The CPU and memory that a platform rounds up to a flavor. Each platform has its own formula for it. */
export interface Need extends Amounts {
  /** The term that decided each resource. */
  readonly terms: Readonly<Record<ResourceName, NeedTerm>>;
  /** The part of `memory` that the platform added. */
  readonly reserved: Quantity;
  /** If this is unset, the whole pod counts: its summed requests, each single limit, and the pod-level resources. */
  readonly basis?: NeedBasis;
}

export function getNeedContainers({ basis }: Need, pod: Pod): readonly Container[] {
  return (basis ?? pod).containers;
}

/** Whether the pod sets a request or limit that counts for the resource. Zero counts as unset. */
export function setsResource(need: Need, resource: ResourceName): boolean {
  return need.terms[resource].amount > 0n;
}

export function setsAnyResource(need: Need): boolean {
  return setsResource(need, 'cpu') || setsResource(need, 'memory');
}
