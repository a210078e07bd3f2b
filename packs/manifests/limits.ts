import { InputError } from '../../policies/util/input-error';
import { heapLeft } from '../util/runtime';
import type { Part } from './document';
import type { Lines } from './lines';

const MIB = 2 ** 20;

export const MAX_FILE_BYTES = 256 * MIB;
export const MAX_DEPTH = 200;
/** The nodes that aliases may stand for, in one file. */
export const MAX_ALIASED_NODES = 2_000_000;

export function tooLarge(): InputError {
  return new InputError(`The input is larger than the limit of ${MAX_FILE_BYTES / MIB} MiB. Split it.`);
}

export function tooDeep(line: number): InputError {
  return new InputError(`The nesting is deeper than the limit of ${MAX_DEPTH} levels.`, line);
}

/** Below this size nothing can exhaust a heap that Node starts in. */
export const SMALL_BYTES = MIB / 4;

/** Node ends the process when its heap is full, so work that would fill it is refused beforehand. */
export function ensureMemory(bytes: number, line?: number): void {
  if (bytes < heapLeft()) return;
  throw new InputError(
    `Reading this takes about ${Math.ceil(bytes / MIB)} MiB, more than Node has left. ` +
      'Split it, or raise --max-old-space-size in NODE_OPTIONS.',
    line,
  );
}

/** Estimates the nodes of a large document by its punctuation. */
export function ensureMemoryForNodes({ start, text }: Part, bytesPerNode: number, lines: Lines): void {
  if (text.length < SMALL_BYTES) return;
  const punctuation = /[,[{]|[:-]\s|":|\n/g;
  let nodes = 0;
  while (punctuation.test(text)) nodes++;
  ensureMemory(nodes * bytesPerNode + text.length, lines.lineAt(start));
}
