const CODES = { error: 31, warning: 33, info: 2, good: 32, bold: 1 };

export type Paint = (style: keyof typeof CODES, text: string) => string;

/** Colour only on a terminal, and not where NO_COLOR asks for none. */
export function paintFor(stream: NodeJS.WriteStream): Paint {
  const isColoured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return (style, text) => (isColoured ? `\u001b[${CODES[style]}m${text}\u001b[0m` : text);
}
