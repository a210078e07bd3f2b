import type * as JsYaml from 'js-yaml';
import { END, MID_LINE, type Cursor } from './cursor';
import { resolveCachedScalar } from './scalar-cache';

const [TAB, LF, CR, SPACE, QUOTE, HASH, APOSTROPHE] = [0x09, 0x0a, 0x0d, 0x20, 0x22, 0x23, 0x27];
const [COMMA, DASH, COLON, GREATER, QUESTION, BACKSLASH, BAR] = [0x2c, 0x2d, 0x3a, 0x3e, 0x3f, 0x5c, 0x7c];
/** Setting this bit turns `[` into `{` and `]` into `}`, so one comparison tests for both kinds of bracket. */
const [CURLY, OPEN, CLOSE] = [0x20, 0x7b, 0x7d];

const STARTS_NO_TEXT = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(',[]{}&*!|>\'"%@`'.includes(String.fromCharCode(code))),
);
const ESCAPE = /\\(?:[0abt\tnvfre "'/\\N_LP\r\n]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/y;
const BLOCK_HEADER = /[|>]([1-9][-+]?|[-+][1-9]?|)[ \t]*(?:#[^\r\n]*)?(?![^\r\n])/y;

/** Passed as the indent inside `[]` or `{}`, where indentation has no meaning. */
export const IN_FLOW = -2;

/** Reads the YAML scalar at the cursor and moves past it. `indent` is that of the enclosing map or list. */
export function readScalar(cursor: Cursor, indent: number): unknown {
  const { code } = cursor;
  if (startsPlain(cursor, indent === IN_FLOW)) return readPlain(cursor, indent);
  if (startsQuoted(cursor)) return readQuoted(cursor);
  if (startsBlockScalar(cursor) && indent !== IN_FLOW) return readBlock(cursor, indent);
  if (code === END) throw cursor.syntaxError('a bracket is still open at this line');
  if (code === DASH) throw cursor.syntaxError('a list cannot start here. Give its item a line of its own, or quote it');
  throw cursor.syntaxError(`a value cannot start with ${String.fromCharCode(code)}. Quote it`);
}

export function startsQuoted({ code }: Cursor): boolean {
  return code === QUOTE || code === APOSTROPHE;
}

export function startsBlockScalar({ code }: Cursor): boolean {
  return code === BAR || code === GREATER;
}

export function startsPlain(cursor: Cursor, isFlow: boolean): boolean {
  const { code } = cursor;
  if (code === DASH || code === COLON) return !cursor.isBlank(cursor.at + 1);
  if (code === QUESTION) return !isFlow && !cursor.isBlank(cursor.at + 1);
  return code >= STARTS_NO_TEXT.length || (code !== END && STARTS_NO_TEXT[code] === 0);
}

/** Returns where the unquoted text at the cursor ends, within its line. */
export function plainEnd(cursor: Cursor, isFlow: boolean): number {
  const { codes } = cursor;
  let end = cursor.at;
  for (let at = end; ; at++) {
    const code = codes[at] ?? 0;
    if (code > COLON && !isFlow) {
      end = at + 1;
      continue;
    }
    if (code <= SPACE) {
      if (code === SPACE || code === TAB) continue;
      break;
    }
    if (code === COLON && (cursor.isBlank(at + 1) || (isFlow && ((codes[at + 1] ?? 0) | CURLY) === OPEN))) break;
    if (code === HASH && at > end) break;
    if (isFlow && (code === COMMA || (code | CURLY) === OPEN || (code | CURLY) === CLOSE)) break;
    end = at + 1;
  }
  return end;
}

function readPlain(cursor: Cursor, indent: number): unknown {
  const { text, at: start } = cursor;
  const isFlow = indent === IN_FLOW;
  const firstEnd = plainEnd(cursor, isFlow);
  cursor.moveTo(firstEnd);
  while (cursor.indent > indent && cursor.indent !== MID_LINE) {
    const end = plainEnd(cursor, isFlow);
    if (cursor.code === END || end === cursor.at || text.slice(cursor.lastEnd, cursor.at).includes('#')) break;
    cursor.moveTo(end);
  }
  const { lastEnd: end } = cursor;
  return end === firstEnd ? resolveCachedScalar(cursor, start, end) : decode(text.slice(start, end), 'PLAIN');
}

function readQuoted(cursor: Cursor): string {
  const { text, codes, at: start, code: quote } = cursor;
  let isLiteral = true;
  let at = start + 1;
  for (; ; at++) {
    if (at >= cursor.end) throw cursor.syntaxError('a quote that opens here is not closed', start);
    const code = codes[at];
    if (code === quote) {
      if (quote === QUOTE || codes[at + 1] !== APOSTROPHE) break;
      at++;
    } else if (code === BACKSLASH && quote === QUOTE) {
      ESCAPE.lastIndex = at++;
      if (!ESCAPE.test(text))
        throw cursor.syntaxError('a backslash starts no escape. Double it, or use single quotes', at);
    } else if (code !== LF && code !== CR) continue;
    isLiteral = false;
  }
  cursor.moveTo(at + 1);
  const written = text.slice(start + 1, at);
  if (isLiteral) return written;
  if (quote === APOSTROPHE) return decode(written, 'SINGLE_QUOTED');
  // Unlike js-yaml, kubectl accepts \' and keeps the empty lines after an escaped line break. Both are rewritten into
  // forms that js-yaml reads.
  const usual = written.replace(/\\(?:'|(?:\r\n?|\n)[ \t\r\n]*|[^])/g, (escape) => {
    const breaks = escape.match(/\r\n?|\n/g)?.length;
    return breaks === undefined ? escape.replace("\\'", "'") : `\\\n${'\\n'.repeat(breaks - 1)}`;
  });
  return decode(usual, 'DOUBLE_QUOTED');
}

function readBlock(cursor: Cursor, parent: number): string {
  const { text, end: limit } = cursor;
  const style = cursor.code === BAR ? 'LITERAL_BLOCK' : 'FOLDED_BLOCK';
  const [header, marks = ''] = cursor.match(BLOCK_HEADER) ?? [];
  if (header === undefined)
    throw cursor.syntaxError('the text after | or > must start on the next line. Move it or quote it');
  const stated = Number(marks.replace(/[-+]/, ''));
  const keeps = marks.includes('+');
  const nextLine = (lineEnd: number): number => lineEnd + (text.startsWith('\r\n', lineEnd) ? 2 : 1);
  const start = nextLine(cursor.at + header.length);

  let indent = stated === 0 ? undefined : Math.max(parent, 0) + stated;
  let least = Math.max(parent + 1, 1);
  let end = cursor.at + 1 + marks.length;
  for (let line = start; line < limit;) {
    let at = line;
    while (text.charCodeAt(at) === SPACE) at++;
    const lineEnd = cursor.lineEnd(at);
    least = Math.max(least, at - line);
    if (at < lineEnd && at - line < (indent ??= least)) break;
    if (keeps || lineEnd - line > (indent ?? Infinity)) end = lineEnd;
    line = nextLine(lineEnd);
  }
  cursor.moveTo(end);
  const chomping = keeps ? 'KEEP' : marks.includes('-') ? 'STRIP' : 'CLIP';
  return end < start ? '' : decode(`${text.slice(start, end)}\n`, style, chomping, indent ?? least);
}

let library: typeof JsYaml | undefined;

/** Resolves escapes and line folding with js-yaml. Most manifests have neither, so it is loaded on first use. */
function decode(
  written: string,
  style: keyof typeof JsYaml.SCALAR_STYLE,
  chomping: keyof typeof JsYaml.CHOMPING_MODE = 'CLIP',
  indent = -1,
): string {
  const { getScalarValue, SCALAR_STYLE, CHOMPING_MODE } = (library ??= require('js-yaml') as typeof JsYaml);
  const form = { style: SCALAR_STYLE[style], chomping: CHOMPING_MODE[chomping], indent };
  return getScalarValue(written, { ...form, valueStart: 0, valueEnd: written.length } as JsYaml.ScalarEvent);
}
