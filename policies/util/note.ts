import type { Edit } from './edit';
import { NONE } from './lists';
import type { Path } from './path';
import { capitalised } from './words';

/** A change that clears a finding: in words for the reader, and as edits to the workload, if it lies there. */
export interface WayOut {
  /** Starts in lower case, with a verb. */
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** What a rule has to say, before it is given a level and a place. */
export interface Note {
  readonly message: string;
  /** The field at fault, from the root of the workload. */
  readonly path?: Path;
  readonly waysOut?: readonly (WayOut | undefined)[];
}

export function fullMessage({ message, waysOut = NONE }: Note): string {
  const ways: string[] = [];
  for (const way of waysOut) if (way !== undefined) ways.push(way.text);
  return message + offerOf(ways);
}

/** The sentence that ways out add to a message, with the space before it. */
export function offerOf(ways: readonly string[]): string {
  return ways.length === 0 ? '' : ` ${capitalised(ways.join(', or '))}.`;
}
