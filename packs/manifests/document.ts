import type { Path } from '../../policies/util/path';
import type { Unrendered } from '../../policies/workloads/unrendered';

/** One YAML document or JSON value of a file. */
export interface Document {
  readonly value: unknown;
  /** Its part of the file's text. */
  readonly start: number;
  readonly text: string;
  /** The line of the key at a path, or of the nearest one above it that exists. Keeping it does not keep the value. */
  readonly lineOf: (path: Path) => number;
  /** Some of its text stands for more than one place in the value. */
  readonly hasAliases?: boolean;
  /** Text that kubectl drops without a word. It is not in the value either. */
  readonly losses?: readonly Loss[];
}

export interface Loss {
  readonly line: number;
  /** Without a full stop. */
  readonly reason: string;
  readonly advice: string;
}

/** What is lost is out of sight, as what is not rendered is. */
export function asUnrendered({ line, reason, advice }: Loss, file: string): Unrendered {
  return { file, line, advice, changes: [], hidden: [{ reason }] };
}

/** A part of a file between `---` lines. Reading one at a time keeps memory small, and a fault to its own part. */
export interface Part {
  readonly start: number;
  readonly text: string;
}
