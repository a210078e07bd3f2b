import type { Cursor } from './cursor';
import { resolvePlain } from './resolve';

const [SLOTS, LONGEST, NOT_ASCII] = [4096, 32, 0x80];
const spellings = new Uint8Array(SLOTS * LONGEST);
const lengths = new Uint8Array(SLOTS);
const values = new Array<unknown>(SLOTS).fill(null);

/**
 * The value of unquoted text in one line. Manifests repeat a few hundred words, and V8 would look up each new copy of
 * a key before it could use it. So the last word of each hash is kept.
 */
export function wordAt({ text, codes }: Cursor, start: number, end: number): unknown {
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
    // That code stands for many characters, so such a word must never be found.
    if ((spellings[spelling + at] = codes[start + at] ?? 0) === NOT_ASCII) lengths[slot] = 0;
  }
  return (values[slot] = resolvePlain(text.slice(start, end)));
}
