import type { Path } from '../../policies/util/path';
import type { UnrenderedSource } from '../../policies/workloads/unrendered';

/** One YAML document or JSON value of a file. */
export interface ManifestDocument {
  readonly value: unknown;
  /** The offset in the file at which the document's `text` starts. */
  readonly start: number;
  readonly text: string;
  /**
   * Returns the line of the key at a path, or of its nearest ancestor that exists. The function holds no reference to
   * `value`, so keeping it costs little memory.
   */
  readonly getLine: (path: Path) => number;
  /** Whether the document uses YAML aliases, so that one piece of text supplies several fields. */
  readonly hasAliases?: boolean;
  /** Text that kubectl silently drops. It is missing from `value` too. */
  readonly droppedText?: readonly DroppedText[];
}

/** A piece of a file that kubectl ignores without an error, such as an object that no `---` follows. */
export interface DroppedText {
  readonly line: number;
  /** A clause with no full stop, because it is placed inside other messages. */
  readonly reason: string;
  readonly advice: string;
}

/** Reports dropped text in the same way as unrendered input, because podfit could check neither. */
export function reportDroppedText({ line, reason, advice }: DroppedText, file: string): UnrenderedSource {
  return { file, line, advice, changes: [], hidden: [{ reason }] };
}

/**
 * The text between two `---` lines. Parsing one part at a time keeps memory low, and a syntax error in one part does
 * not hide the others.
 */
export interface DocumentText {
  readonly start: number;
  readonly text: string;
}
