import type { Edit } from './edit';
import type { Path } from './path';
import { capitalise } from './words';

/** A change that would clear a finding. It has a text for the reader, and edits if the change is to the workload. */
export interface Suggestion {
  /** The text starts with a verb in lower case, so that several can be joined into one sentence. */
  readonly text: string;
  readonly edits: readonly Edit[];
  /** Set if an autoscaler would answer the change with more pods. */
  readonly addsPods?: true;
}

/** What a rule reports. It becomes a finding once it is given a level and a location. */
export interface Problem {
  readonly message: string;
  /** The path of the offending field, from the root of the workload. */
  readonly path?: Path;
  /**
   * A shell command that prints the manifests that podfit could not see. The finding shows it after the message, piped
   * into `podfit check`. Its words must be quoted.
   */
  readonly pipeFrom?: string;
  readonly suggestions?: readonly (Suggestion | undefined)[];
  /** For a problem with a sum, such as a budget: the totals that are too high. The baseline sees if they grow. */
  readonly amounts?: ReadonlyMap<string, bigint>;
}

/** Returns the problem's message, followed by its suggestions. */
export function formatFullMessage({ message, suggestions = [] }: Problem): string {
  return (
    message + joinSuggestions(suggestions.filter((suggestion) => suggestion !== undefined).map(({ text }) => text))
  );
}

/** Joins the texts of suggestions into a sentence to append to a message, including the space before it. */
export function joinSuggestions(texts: readonly string[]): string {
  return texts.length === 0 ? '' : ` ${capitalise(texts.join(', or '))}.`;
}
