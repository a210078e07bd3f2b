import { nearest } from '../../util/nearest';
import { BURST_LABELS, OTHER_KEYS, SIZING_KEYS } from './keys';

const MEANT = [...SIZING_KEYS, ...BURST_LABELS];
const MOST_SLIPS = 3;
/** Shorter than any key of CCI's less its prefix, so most labels need no comparing. */
const SHORTEST = 12;

const nameOf = (key: string): string => key.slice(key.indexOf('/') + 1).toLowerCase();

// The same few keys recur in every manifest.
const judged = new Map<string, string | undefined>();
const MOST_REMEMBERED = 4096;

/** The key of CCI's that this one looks like a slip for. */
export function meantKey(key: string): string | undefined {
  if (key.length < SHORTEST) return undefined;
  if (judged.has(key)) return judged.get(key);
  const meant = findMeant(key);
  if (judged.size < MOST_REMEMBERED) judged.set(key, meant);
  return meant;
}

function findMeant(key: string): string | undefined {
  if (MEANT.includes(key) || OTHER_KEYS.includes(key)) return undefined;
  const name = nameOf(key);
  const isCci = /cci/i.test(key);
  const match = nearest(key, MEANT);
  if (match !== undefined && match.distance <= MOST_SLIPS) return match.name;
  // The right name under a wrong prefix or none, or the right key cut short.
  return MEANT.find(
    (known) =>
      (nameOf(known) === name && (isCci || !key.includes('/'))) ||
      (isCci && name.length >= 8 && nameOf(known).includes(name)),
  );
}
