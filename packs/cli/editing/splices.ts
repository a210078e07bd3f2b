/** Puts `text` in place of the characters from `start` up to `end`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function applySplices(text: string, splices: readonly Splice[]): string {
  const pieces: string[] = [];
  let done = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start)) {
    pieces.push(text.slice(done, splice.start), splice.text);
    done = Math.max(done, splice.end);
  }
  return pieces.join('') + text.slice(done);
}

export function cut(start: number, end: number): Splice {
  return { start, end, text: '' };
}

export function insert(at: number, text: string): Splice {
  return { start: at, end: at, text };
}
