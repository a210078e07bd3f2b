const WORDS = new Map<string, boolean | number | null>();
for (const [words, value] of [
  ['y Y yes Yes YES true True TRUE on On ON', true],
  ['n N no No NO false False FALSE off Off OFF', false],
  [' ~ null Null NULL', null],
  ['.inf .Inf .INF +.inf +.Inf +.INF', Infinity],
  ['-.inf -.Inf -.INF', -Infinity],
  ['.nan .NaN .NAN', NaN],
] as const) {
  for (const word of words.split(' ')) WORDS.set(word, value);
}

const [NINE, LOWER_F] = [0x39, 0x66];
const WHOLE = /^[1-9]\d{0,14}$/;
const PREFIXED = /^([-+]?)0(x[\da-f]+|o?[0-7]+|b[01]+)$/i;
const DECIMAL = /^[-+]?(\.\d+|\d+(\.\d*)?)(e[-+]?\d+)?$/i;

/** Converts an unquoted scalar to its value as kubectl does: like YAML 1.1, but with no dates and no base 60. */
export function resolvePlain(text: string): unknown {
  const word = text.length <= 5 ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  // Only a sign, a dot or a digit starts a number, and only a hexadecimal one ends in a letter.
  if (text.charCodeAt(0) > NINE || text.charCodeAt(text.length - 1) > LOWER_F) return text;
  if (WHOLE.test(text)) return Number(text);
  // After a leading dot, go-yaml keeps Go's rule that an underscore stands between digits.
  if (text.startsWith('.') && /(?<!\d)_|_(?!\d)/.test(text)) return text;
  const digits = text.replaceAll('_', '').replace(/^0b([-+])/, '$10b');
  const [, sign, prefixed] = PREFIXED.exec(digits) ?? [];
  if (prefixed !== undefined)
    return Number(/^\d/.test(prefixed) ? `0o${prefixed}` : `0${prefixed}`) * (sign === '-' ? -1 : 1);
  return DECIMAL.test(digits) && Number.isFinite(Number(digits)) ? Number(digits) : text;
}
