import type { ListName, Requirements } from '../kubernetes/pod';
import type { Amounts, Quantity, Resource } from '../kubernetes/quantity';

/** One candidate for the need: the sum of one list over some blocks. */
export interface Term {
  readonly kind: 'requests' | 'init' | 'limit' | 'pod-level';
  readonly list: ListName;
  readonly blocks: readonly Requirements[];
  readonly amount: Quantity;
}

/** What a platform rounds up. Each has its own formula. */
export interface Need extends Amounts {
  /** The term that set each figure. */
  readonly terms: Readonly<Record<Resource, Term>>;
  /** The part of `memory` that the platform added. */
  readonly reserved: Quantity;
}

/** Whether the pod gives a figure for the resource. Zero counts as none. */
export function states(need: Need, resource: Resource): boolean {
  return need.terms[resource].amount > 0n;
}

export function statesAny(need: Need): boolean {
  return states(need, 'cpu') || states(need, 'memory');
}
