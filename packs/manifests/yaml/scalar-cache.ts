import type { Cursor } from './cursor';
import { resolvePlain } from './resolve';

const [SLOTS, LONGEST, NOT_ASCII] = [4096, 32, 0x80];
const spellings = new Uint8Array(SLOTS * LONGEST);
const lengths = new Uint8Array(SLOTS);
const values = new Array<unknown>(SLOTS).fill(null);

/**
 * Returns the value of a single-line unquoted scalar, through a small cache.
 * Manifests repeat a few hundred words, and V8 must intern each new copy of a string before it can serve as a key.
 * Reusing one string avoids that. Each hash slot holds the last word that fell into it.
 */
export function resolveCachedScalar({ text, codes }: Cursor, start: number, end: number): unknown {
  const length = end - start;
  if (length > LONGEST) return resolvePlain(text.slice(start, end));
  const hash =
    length + 29 * (codes[start] ?? 0) + 173 * (codes[end - 1] ?? 0) + 1031 * (codes[start + (length >> 1)] ?? 0);
  const slot = hash & (SLOTS - 1);
  const spelling = slot * LONGEST;
  if (lengths[slot] === length) {
    let same = 0;
    while (same < length && spellings[spelling + same] === codes[start + same]) same++;
    if (same === length) return values[slot];
  }
  lengths[slot] = length;
  for (let at = 0; at < length; at++) {
    // All non-ASCII characters share one code, so a word that has one must never match in the cache.
    if ((spellings[spelling + at] = codes[start + at] ?? 0) === NOT_ASCII) lengths[slot] = 0;
  }
  return (values[slot] = resolvePlain(text.slice(start, end)));
}
