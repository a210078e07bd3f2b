import { distance } from 'fastest-levenshtein';

export interface NameMatch {
  readonly name: string;
  /** The number of single-character edits between the text and the name, ignoring letter case. */
  readonly distance: number;
}

/** Finds the name that is most like the text, however different it is. */
export function findNearest(text: string, names: readonly string[]): NameMatch | undefined {
  let best: NameMatch | undefined;
  for (const name of names) {
    const match = { name, distance: distance(text.toLowerCase(), name.toLowerCase()) };
    if (best === undefined || match.distance < best.distance) best = match;
  }
  return best;
}

/** Returns the nearest name if it is at most `maxDistance` changes away, so that the text is likely a typo of it. */
export function findNearestWithin(text: string, names: readonly string[], maxDistance: number): string | undefined {
  // The distance is at least the difference in length, which is much cheaper to compute.
  const candidates = names.filter((name) => Math.abs(name.length - text.length) <= maxDistance);
  const match = findNearest(text, candidates);
  return match !== undefined && match.distance <= maxDistance ? match.name : undefined;
}

/** Returns a sentence that names the closest valid name, to follow a message about an unknown one. */
export function suggestName(text: string, names: readonly string[]): string {
  const match = findNearest(text, names);
  if (match === undefined) return '';
  const isClose = match.distance <= Math.max(2, match.name.length / 3);
  return isClose ? `Did you mean "${match.name}"?` : `The nearest valid name is "${match.name}".`;
}
