import type { Edit } from './edit';
import type { Path } from './path';

/** A change that clears a finding: in words for the reader, and as edits so that tests can apply it. */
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

export function fullMessage({ message, waysOut }: Note): string {
  let offer = '';
  for (const way of waysOut ?? []) if (way) offer += offer === '' ? way.text : `, or ${way.text}`;
  return offer === '' ? message : `${message} ${offer.charAt(0).toUpperCase()}${offer.slice(1)}.`;
}
