import { printable } from './printable';
import { wrap } from './wrap';

/** The width of output that does not go to a terminal. */
export const DEFAULT_WIDTH = 100;
const GAP = '  ';
/** A column is not made narrower than this, or than its longest word. */
const MIN_COLUMN_WIDTH = 12;
/** A longer word does not keep its column wide, and is cut into pieces instead. */
const MAX_WORD_LENGTH = 30;

type Rows = readonly (readonly string[])[];

/**
 * Formats rows as lines of aligned columns. The columns whose indexes are in `numeric` are right-aligned. A table that
 * is wider than `width` loses no text: a long first cell gets a line of its own, and other cells are wrapped. The
 * default width leaves room for an indent.
 */
export function alignColumns(rows: Rows, numeric: readonly number[] = [], width = DEFAULT_WIDTH - 2): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = fitWidths(cells, width);
  const pad = (cell: string, column: number): string =>
    numeric.includes(column) ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  const join = (row: readonly string[]): string => row.map(pad).join(GAP).trimEnd();
  return cells.flatMap((row) => {
    if (row.every((cell, column) => cell.length <= (widths[column] ?? 0))) return join(row);
    const [name = ''] = row;
    const isAlone = name.length > (widths[0] ?? 0);
    const wrapped = row.map((cell, column) => (isAlone && column === 0 ? [] : wrapCell(cell, widths[column] ?? 0)));
    const height = Math.max(...wrapped.map(({ length }) => length));
    const lines = Array.from({ length: height }, (_, line) => join(wrapped.map((cell) => cell[line] ?? '')));
    return [...(isAlone ? wrapCell(name, width) : []), ...lines.filter((line) => line !== '')];
  });
}

export function fitsWidth(rows: Rows, width: number): boolean {
  return sumWidths(measureColumns(rows)) <= width;
}

function measureColumns(rows: Rows): number[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return widths;
}

function sumWidths(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
}

/** Narrows the columns one character at a time, always the one in which the fewest cells would then need more lines. */
function fitWidths(rows: Rows, maxWidth: number): number[] {
  const natural = measureColumns(rows);
  if (sumWidths(natural) <= maxWidth) return natural;
  const columns = natural.map((width, index) => {
    const cells = rows.map((row) => row[index] ?? '');
    // The headings stay on one line.
    const words = index === 0 ? [] : [...new Set(cells)].flatMap((cell) => wrap(cell, 1));
    const longest = [cells[0] ?? '', ...words].reduce((most, { length }) => Math.max(most, length), MIN_COLUMN_WIDTH);
    const lengths = cells.map(({ length }) => length).sort((a, b) => b - a);
    return { width: Math.min(width, maxWidth), minWidth: Math.min(longest, MAX_WORD_LENGTH), lengths };
  });
  const countOverflows = ({ width, lengths }: (typeof columns)[number]): number =>
    lengths.findLastIndex((length) => length >= width) + 1;
  for (let excess = sumWidths(columns.map(({ width }) => width)) - maxWidth; excess > 0; excess--) {
    const [cheapest] = columns
      .filter(({ width, minWidth }) => width > minWidth)
      .sort((a, b) => countOverflows(a) - countOverflows(b) || b.width - a.width);
    if (cheapest === undefined) break;
    cheapest.width--;
  }
  return columns.map(({ width }) => width);
}

function wrapCell(text: string, width: number): string[] {
  return wrap(text, width).flatMap((line) =>
    line.length <= width ? line : (line.match(new RegExp(`.{1,${width}}`, 'gu')) ?? []),
  );
}
