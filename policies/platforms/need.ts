import type { Container, ListName, Pod, Requirements } from '../kubernetes/pod';
import type { Amounts, Quantity, Resource } from '../kubernetes/quantity';

/** One candidate for the need: the sum of one list over some blocks. Among limits, a block with none has its request. */
export interface Term {
  readonly kind: 'requests' | 'init' | 'limit' | 'pod-level';
  readonly list: ListName;
  readonly blocks: readonly Requirements[];
  readonly amount: Quantity;
}

/** What goes into a need that is a sum over containers. */
export interface Basis {
  /** Those that count, with the figures that they count with. */
  readonly containers: readonly Container[];
  /** `summed` limits are a second sum beside the requests. A `preferred` limit counts in place of its request. */
  readonly limits: 'ignored' | 'summed' | 'preferred';
}

/** What a platform rounds up. Each has its own formula. */
export interface Need extends Amounts {
  /** The term that set each figure. */
  readonly terms: Readonly<Record<Resource, Term>>;
  /** The part of `memory` that the platform added. */
  readonly reserved: Quantity;
  /** Without one, all of the pod counts: its summed requests, and each limit and the pod level by itself. */
  readonly basis?: Basis;
}

export function countedIn({ basis }: Need, pod: Pod): readonly Container[] {
  return (basis ?? pod).containers;
}

/** Whether the pod gives a figure for the resource. Zero counts as none. */
export function states(need: Need, resource: Resource): boolean {
  return need.terms[resource].amount > 0n;
}

export function statesAny(need: Need): boolean {
  return states(need, 'cpu') || states(need, 'memory');
}
