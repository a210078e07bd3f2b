import type { Path } from '../../../policies/path';

/** One YAML document or JSON value of a file. */
export interface Document {
  readonly value: unknown;
  /** Its part of the file's text. */
  readonly start: number;
  readonly text: string;
  /** The line of the key at a path, or of the nearest one above it that exists. */
  readonly lineOf: (path: Path) => number;
}

function lineBreakIn(text: string): string {
  return text.includes('\n') ? '\n' : '\r';
}

export function countLineBreaks(text: string): number {
  const lineBreak = lineBreakIn(text);
  let count = 0;
  for (let at = text.indexOf(lineBreak); at >= 0; at = text.indexOf(lineBreak, at + 1)) count++;
  return count;
}

/** Turns offsets in a text that starts on `firstLine` into lines. */
export function lineFinder(text: string, firstLine: number): (offset: number) => number {
  let breaks: number[] | undefined;
  return (offset) => {
    if (breaks === undefined) {
      const lineBreak = lineBreakIn(text);
      breaks = [];
      for (let at = text.indexOf(lineBreak); at >= 0; at = text.indexOf(lineBreak, at + 1)) breaks.push(at);
    }
    let low = 0;
    let high = breaks.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((breaks[middle] ?? Infinity) < offset) low = middle + 1;
      else high = middle;
    }
    return firstLine + low;
  };
}
