import { InputError } from '../../policies/util/input-error';
import { getFreeHeapBytes } from '../util/runtime';
import type { DocumentText } from './document';
import type { LineIndex } from './lines';

const MIB = 2 ** 20;

// These limits turn input that would exhaust the memory or the stack into a clear error.
export const MAX_FILE_BYTES = 256 * MIB;
export const MAX_DEPTH = 200;
/** The most nodes that one file's aliases may expand to, which stops a "billion laughs" file. */
export const MAX_ALIASED_NODES = 2_000_000;

export function createTooLargeError(): InputError {
  return new InputError(`The input is larger than the limit of ${MAX_FILE_BYTES / MIB} MiB. Split it.`);
}

export function createTooDeepError(line: number): InputError {
  return new InputError(`The nesting is deeper than the limit of ${MAX_DEPTH} levels.`, line);
}

/** Input below this size cannot fill any heap that Node can start with, so it needs no memory check. */
export const SMALL_BYTES = MIB / 4;

/** Throws if the heap has no room for `bytes`. Node would otherwise crash when the heap is full. */
export function ensureMemory(bytes: number, line?: number): void {
  if (bytes < getFreeHeapBytes()) return;
  throw new InputError(
    `Reading this takes about ${Math.ceil(bytes / MIB)} MiB, more than Node has left. ` +
      'Split it, or raise --max-old-space-size in NODE_OPTIONS.',
    line,
  );
}

/** Throws if a large document would not fit in memory once parsed. Its punctuation estimates its node count. */
export function ensureMemoryForNodes({ start, text }: DocumentText, bytesPerNode: number, lines: LineIndex): void {
  if (text.length < SMALL_BYTES) return;
  const punctuation = /[,[{]|[:-]\s|":|\n/g;
  let nodes = 0;
  while (punctuation.test(text)) nodes++;
  ensureMemory(nodes * bytesPerNode + text.length, lines.lineAt(start));
}
