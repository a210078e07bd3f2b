import { InputError } from '../../../policies/util/input-error';
import { isObject } from '../../../policies/util/json';
import type { DroppedText, DocumentText } from '../document';
import { ensureMemoryForNodes, MAX_ALIASED_NODES } from '../limits';
import type { LineIndex } from '../lines';
import { Cursor, END, YamlSyntaxError } from './cursor';
import { describeSyntaxError } from './syntax-errors';
import { separateObjects } from './missing-separator';
import { YamlOutline, type OutlineEntry } from './outline';
import { YamlParser } from './parser';

const BYTES_PER_NODE = 80;
const DIRECTIVE = /%(?:YAML|TAG)[ \t][^\r\n]*/y;
// eslint-disable-next-line no-control-regex
const CONTROL = /[\x00-\x08\x0b\x0c\x0e-\x1f]/;
/** In a long text, searching for each of these in turn takes a third of the time of the regular expression. */
const CONTROL_CHARACTERS = Array.from({ length: 0x20 }, (_, code) => String.fromCharCode(code)).filter((each) =>
  CONTROL.test(each),
);
/** kubectl also treats these characters as line breaks. */
const OTHER_LINE_ENDS = /[\x85\u2028\u2029]/g;

/** One parsed document, with its entry in the outline. */
export interface ParsedYamlDocument {
  readonly value: unknown;
  readonly entry: OutlineEntry;
  readonly droppedText: readonly DroppedText[] | undefined;
}

/** The entry to the YAML parser. It prepares one file's text, and parses it one `---` part at a time. */
export class YamlText {
  readonly outline: YamlOutline;
  private readonly budget = { nodes: MAX_ALIASED_NODES };
  private readonly hasControl: boolean;
  /** The text with unusual line breaks replaced by line feeds. All offsets stay the same. */
  private readonly source: string;
  private readonly codes: Uint8Array;

  constructor(text: string, lines: LineIndex) {
    this.outline = new YamlOutline(text, lines);
    this.hasControl = CONTROL_CHARACTERS.some((character) => text.includes(character));
    const isAscii = Buffer.byteLength(text) === text.length;
    this.source = isAscii ? text : text.replace(OTHER_LINE_ENDS, '\n');
    const narrow = isAscii ? text : this.source.replace(/[\x80-\uffff]/g, '\x80');
    // A final zero byte stops every scan, so the parser's loops need no bounds check.
    const codes = Buffer.allocUnsafe(text.length + 1);
    codes[codes.write(narrow, 'latin1')] = 0;
    this.codes = codes;
  }

  /** Whether the file's aliases have exceeded the limit, after which no more of it can be parsed. */
  get isAliasLimitExceeded(): boolean {
    return this.budget.nodes < 0;
  }

  /** Parses a part, which has several documents if `...` lines divide it. Throws an InputError for invalid YAML. */
  read(part: DocumentText): ParsedYamlDocument[] {
    const { lines } = this.outline;
    ensureMemoryForNodes(part, BYTES_PER_NODE, lines);
    const cursor = new Cursor(this.source, this.codes, part.start, part.start + part.text.length);
    const roots: ParsedYamlDocument[] = [];
    try {
      const control = this.hasControl ? part.text.search(CONTROL) : -1;
      if (control >= 0)
        throw cursor.syntaxError('the line has a control character, such as a colour code', part.start + control);
      while (toNextDocument(cursor)) {
        const parser = new YamlParser(cursor, this.outline, this.budget);
        const entry = this.outline.open(cursor.at);
        const value = parser.value(entry, END);
        roots.push({ value, entry, droppedText: separateObjects(value, entry, this.outline) });
        if (cursor.code !== END) throw cursor.misplacedTokenError();
      }
      return roots;
    } catch (error) {
      const failure = error instanceof YamlSyntaxError ? describeSyntaxError(error, part, lines) : error;
      // kubectl accepts a complete object that invalid text follows, and drops that text. So does podfit, with a
      // report.
      const hasObject = roots.some(({ value }) => isObject(value) && 'kind' in value) && !/^\s*\{/.test(part.text);
      const last = roots.pop();
      if (!(failure instanceof InputError) || !hasObject || last === undefined || this.isAliasLimitExceeded)
        throw failure;
      const { line = 1, message: advice } = failure;
      const reason = `kubectl takes the object to end before line ${line}, and drops the rest up to the next ---`;
      return [...roots, { ...last, droppedText: [...(last.droppedText ?? []), { line, reason, advice }] }];
    }
  }
}

/** Skips directives and `...` lines, and returns whether a document follows. */
function toNextDocument(cursor: Cursor): boolean {
  while (cursor.at < cursor.end) {
    const passed = cursor.code === END ? '...' : cursor.match(DIRECTIVE)?.[0];
    if (passed === undefined) return true;
    cursor.moveTo(cursor.at + passed.length);
  }
  return false;
}
