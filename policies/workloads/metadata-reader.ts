import type { Problem, Suggestion } from '../util/problem';
import type { Path } from '../util/path';
import { describeType, FieldReader, createFieldProblem, UNKNOWN, suggestQuoting } from '../kubernetes/field-reader';
import type { Metadata, Workload } from './workload';

export type MapName = 'annotations' | 'labels';

/** What is special about the values of one key. */
export interface ValueFormat {
  /** A valid value, for the message about one that is not a string. */
  readonly example?: string;
  /** Recovers the text that YAML read as a boolean or a number, or returns undefined if it cannot. Default: `String`. */
  readonly restore?: (value: boolean | number) => string | undefined;
  /** A string is taken as it is, even if it contains something like `$(NAME)`. */
  readonly allowsPlaceholders?: boolean;
}

/**
 * Reads annotations and labels for the platforms and the injectors. A value that is not a string goes to `invalid`,
 * and one that is not known yet goes to `unknowns`. Both then read as undefined, like a missing key.
 */
export class MetadataReader extends FieldReader {
  readonly invalid: Problem[] = [];

  read(owner: Metadata, map: MapName, key: string, format?: ValueFormat): string | undefined {
    const value = storedValue(owner, map, key);
    return value === undefined ? undefined : this.string(value, [...owner.path, map, key], format);
  }

  /** Checks a string field outside the metadata in the same way, such as the value of an environment variable. */
  string(value: unknown, path: Path, format: ValueFormat = {}): string | undefined {
    if (value === undefined || value === null) return undefined;
    if (typeof value === 'string' && format.allowsPlaceholders) return value;
    // A key may be read more than once, but is recorded only once.
    if (this.unknowns.some((known) => known.join() === path.join()) || this.recordPlaceholder(value, path))
      return undefined;
    if (typeof value === 'string') return value;
    if (value === UNKNOWN) this.unknowns.push(path);
    else this.refuse(path, `is ${describeType(value)}, but must be a string.`, suggestStringValue(path, value, format));
    return undefined;
  }

  /** Records a value for which the pod would be refused. */
  refuse(path: Path, message: string, suggestion?: Suggestion): void {
    const note = createFieldProblem(path, message, [suggestion]);
    if (this.invalid.every(({ message }) => message !== note.message)) this.invalid.push(note);
  }
}

/**
 * Returns an annotation or a label without checking it. A null becomes the empty string, which is how the API server
 * decodes it. Client-side `kubectl apply` can drop the key before that, but podfit cannot know which tool will deploy.
 */
export function storedValue(owner: Metadata, map: MapName, key: string): unknown {
  const value = Object.hasOwn(owner[map], key) ? owner[map][key] : undefined;
  return value === null ? '' : value;
}

/** Whether the workload's labels are, or may be, among the values that are not known yet. */
export function hasUnknownLabels({ unknowns, shape }: Workload, more: readonly Path[] = []): boolean {
  return [...unknowns, ...more].some(
    (path) => path.includes('labels') || path.at(-1) === 'metadata' || path.length <= shape.template.length,
  );
}

function suggestStringValue(path: Path, value: unknown, { example, restore = String }: ValueFormat): Suggestion {
  const text = typeof value === 'boolean' || typeof value === 'number' ? restore(value) : undefined;
  if (text !== undefined) return suggestQuoting(path, text);
  const like = example === undefined ? '' : ` like "${example}"`;
  return { text: `write it in quotes${like} or remove it`, edits: [{ path, value: null }] };
}
