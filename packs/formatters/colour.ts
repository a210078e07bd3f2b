const CODES = { error: 31, warning: 33, info: 2, good: 32, bold: 1 };

const USUAL_WIDTH = 100;
const LEAST_WIDTH = 40;

/** Styles text for one stream. */
export interface Paint {
  (style: keyof typeof CODES, text: string): string;
  /** The columns to wrap at. */
  readonly width: number;
}

/** Colour only on a terminal, and not where NO_COLOR asks for none. */
export function paintFor(stream: NodeJS.WriteStream): Paint {
  const isColoured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const width = stream.isTTY && stream.columns > 0 ? Math.max(stream.columns, LEAST_WIDTH) : USUAL_WIDTH;
  const paint = (style: keyof typeof CODES, text: string): string =>
    isColoured ? `\u001b[${CODES[style]}m${text}\u001b[0m` : text;
  return Object.assign(paint, { width });
}
