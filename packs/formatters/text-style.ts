import { DEFAULT_WIDTH } from '../../policies/util/columns';

const ANSI_CODES = { error: 31, warning: 33, info: 2, good: 32, bold: 1 };

const MIN_WIDTH = 40;

/** Styles text for one stream. */
export interface TextStyle {
  (style: keyof typeof ANSI_CODES, text: string): string;
  /** The columns to wrap at. */
  readonly width: number;
}

/** Colour only on a terminal, and not where NO_COLOR asks for none. */
export function createTextStyle(stream: NodeJS.WriteStream): TextStyle {
  const isColoured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const width = stream.isTTY && stream.columns > 0 ? Math.max(stream.columns, MIN_WIDTH) : DEFAULT_WIDTH;
  const paint = (style: keyof typeof ANSI_CODES, text: string): string =>
    isColoured ? `\u001b[${ANSI_CODES[style]}m${text}\u001b[0m` : text;
  return Object.assign(paint, { width });
}
