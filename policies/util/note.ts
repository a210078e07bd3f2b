import type { Edit } from './edit';
import type { Path } from './path';
import { capitalised } from './words';

/** A change that would clear a finding. It has a text for the reader, and edits if the change is to the workload. */
export interface WayOut {
  /** The text starts with a verb in lower case, so that several can be joined into one sentence. */
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** What a rule reports. It becomes a finding once it is given a level and a location. */
export interface Note {
  readonly message: string;
  /** The path of the offending field, from the root of the workload. */
  readonly path?: Path;
  /** The suggestions. Custom rules use this field, so it keeps its released name. */
  readonly waysOut?: readonly (WayOut | undefined)[];
}

/** Returns the problem's message, followed by its suggestions. */
export function fullMessage({ message, waysOut = [] }: Note): string {
  return message + offerOf(waysOut.filter((suggestion) => suggestion !== undefined).map(({ text }) => text));
}

/** Joins the texts of suggestions into a sentence to append to a message, including the space before it. */
export function offerOf(texts: readonly string[]): string {
  return texts.length === 0 ? '' : ` ${capitalised(texts.join(', or '))}.`;
}
