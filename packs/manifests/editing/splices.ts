/** A text edit that replaces the characters from `start` up to `end` with `text`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Sorts splices by offset, and merges those that touch or overlap. */
export function mergeSplices(splices: readonly Splice[]): Splice[] {
  const merged: Splice[] = [];
  for (const splice of splices.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last === undefined || last.end < splice.start) merged.push(splice);
    else
      merged[merged.length - 1] = {
        start: last.start,
        end: Math.max(last.end, splice.end),
        text: last.text + splice.text,
      };
  }
  return merged;
}

export function applySplices(text: string, splices: readonly Splice[]): string {
  const pieces: string[] = [];
  let done = 0;
  for (const splice of mergeSplices(splices)) {
    pieces.push(text.slice(done, splice.start), splice.text);
    done = splice.end;
  }
  return pieces.join('') + text.slice(done);
}

export function cut(start: number, end: number): Splice {
  return { start, end, text: '' };
}

export function insert(at: number, text: string): Splice {
  return { start: at, end: at, text };
}
