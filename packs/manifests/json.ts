import { InputError } from '../../policies/util/input-error';
import type { Path } from '../../policies/util/path';
import type { ManifestDocument, DocumentText } from './document';
import { ensureMemoryForNodes, MAX_DEPTH, createTooDeepError } from './limits';
import type { LineIndex } from './lines';

const BYTES_PER_NODE = 40;
const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = Array.from('"\\[]{}', (mark) =>
  mark.charCodeAt(0),
);

/** For each key or index of a collection, the offsets at which the entry and its value start. */
type EntryOffsets = Map<string | number, readonly [shown: number, value: number]>;

/** Finds the line of a field in JSON text. JSON.parse gives no positions, so this scans the text again. */
class JsonText {
  /** Caches the entries of large collections. Without it, a List would be rescanned for each of its items. */
  private readonly large = new Map<number, EntryOffsets>();

  constructor(
    private readonly text: string,
    private readonly start: number,
    private readonly lines: LineIndex,
  ) {}

  lineAt(offset: number): number {
    return this.lines.lineAt(this.start + offset);
  }

  /** Returns the offset of the next match: by default, a character that is neither white space nor a separator. */
  skip(from: number, pattern = /[^\s,:]/g): number {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex - 1 : this.text.length;
  }

  endOfValue(start: number): number {
    const { text } = this;
    const first = text.charCodeAt(start);
    if (first === QUOTE) return this.endOfString(start);
    if (first !== OPEN_MAP && first !== OPEN_LIST) return this.skip(start + 1, /[\s,\]}]/g);
    for (let at = start, depth = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) at = this.endOfString(at) - 1;
      else if ((code === OPEN_MAP || code === OPEN_LIST) && ++depth > MAX_DEPTH)
        throw createTooDeepError(this.lineAt(at));
      else if ((code === CLOSE_MAP || code === CLOSE_LIST) && --depth === 0) return at + 1;
    }
    return text.length;
  }

  getLine(root: number, path: Path): number {
    let [shown, value] = [root, root];
    for (const step of path) {
      const entry = this.listEntries(value).get(step);
      if (entry === undefined) break;
      [shown, value] = entry;
    }
    return this.lineAt(shown);
  }

  private endOfString(start: number): number {
    for (let at = this.text.indexOf('"', start + 1); at >= 0; at = this.text.indexOf('"', at + 1)) {
      let slashes = 0;
      while (this.text.charCodeAt(at - 1 - slashes) === BACKSLASH) slashes++;
      if (slashes % 2 === 0) return at + 1;
    }
    return this.text.length;
  }

  private listEntries(start: number): EntryOffsets {
    const { text } = this;
    const isMap = text.charCodeAt(start) === OPEN_MAP;
    const known = this.large.get(start);
    const entries: EntryOffsets = known ?? (new Map() as EntryOffsets);
    if (known || (!isMap && text.charCodeAt(start) !== OPEN_LIST)) return entries;
    let at = this.skip(start + 1);
    while (text.charCodeAt(at) !== (isMap ? CLOSE_MAP : CLOSE_LIST)) {
      const keyEnd = isMap ? this.endOfString(at) : at;
      const value = this.skip(keyEnd);
      entries.set(isMap ? (JSON.parse(text.slice(at, keyEnd)) as string) : entries.size, [at, value]);
      at = this.skip(this.endOfValue(value));
    }
    if (at - start > 65536) this.large.set(start, entries);
    return entries;
  }
}

/** Parses one JSON value, or several in a row as jq writes them. */
export function readJson({ start, text }: DocumentText, lines: LineIndex): ManifestDocument[] {
  const json = new JsonText(text, start, lines);
  const documents: ManifestDocument[] = [];
  for (let at = json.skip(0, /\S/g); at < text.length;) {
    const root = at;
    const part = text.slice(root, json.endOfValue(root));
    ensureMemoryForNodes({ start: start + root, text: part }, BYTES_PER_NODE, lines);
    try {
      documents.push({
        value: JSON.parse(part),
        start: start + root,
        text: part,
        getLine: (path) => json.getLine(root, path),
      });
    } catch (error) {
      const { cause, offset } = describeJsonError((error as Error).message, part);
      const isComment = /^\/[/*]/.test(part.slice(offset));
      throw new InputError(
        `This is not valid JSON: ${isComment ? 'it has a comment' : cause}.`,
        json.lineAt(root + offset),
      );
    }
    at = json.skip(root + part.length, /\S/g);
  }
  return documents;
}

/**
 * Extracts the cause and the offset from a JSON.parse error. Some of V8's messages quote the surrounding text in place
 * of a position. That text could be a secret, so it is used only to find the offset.
 */
function describeJsonError(message: string, text: string): { cause: string; offset: number } {
  const [, cause, position] = /^([^"]*?)(?: in JSON)? at position (\d+)/.exec(message) ?? [];
  if (cause !== undefined) return { cause: cause.charAt(0).toLowerCase() + cause.slice(1), offset: Number(position) };
  const [, cutBefore, excerpt] = /, (\.\.\.)?"([^]*)"(?:\.\.\.)? is not valid JSON$/.exec(message) ?? [];
  if (excerpt === undefined) return { cause: 'it ends too soon', offset: text.trimEnd().length };
  return { cause: 'a value is missing or is not quoted', offset: text.indexOf(excerpt) + (cutBefore ? 10 : 0) };
}
