const [TAB, LF, CR, SPACE, HASH, DOT] = [0x09, 0x0a, 0x0d, 0x20, 0x23, 0x2e];
const REST_OF_LINE = /[^\r\n]*/y;

/** The `code` and the `indent` where a document is over. */
export const END = -1;
/** The `indent` of a token that is not the first in its line. */
export const MID_LINE = 2 ** 29;

/** The reason never quotes the text, which could hold a secret. */
export class YamlFault extends Error {
  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(reason);
  }
}

/** Stands on a token of a YAML text, and steps over white space and comments to the next. */
export class Cursor {
  at = 0;
  /** The token's first character. */
  code = END;
  /** The spaces that start its line. */
  indent = END;
  lineStart: number;
  /** Where the token before it ended. */
  lastEnd = 0;

  constructor(
    readonly text: string,
    /** A byte for each character, which is quicker to scan. All that is not ASCII is 0x80. */
    readonly codes: Uint8Array,
    start: number,
    readonly end: number,
  ) {
    this.lineStart = start;
    this.moveTo(start);
  }

  /** To the first token at or after the offset. */
  moveTo(offset: number): void {
    const { text, codes, end } = this;
    let { lineStart } = this;
    let at = offset;
    if (offset === lineStart) while (codes[at] === SPACE) at++;
    let indent = offset === lineStart ? at - offset : MID_LINE;
    let code = END;
    for (; at < end; code = END) {
      code = codes[at] ?? END;
      if (code === SPACE || code === TAB) at++;
      else if (code === LF || code === CR) {
        lineStart = ++at;
        while (codes[at] === SPACE) at++;
        indent = at - lineStart;
      } else if (code === HASH) at = this.lineEnd(at);
      else break;
    }
    if (code === DOT && at === lineStart && text.startsWith('...', at) && this.isBlank(at + 3)) code = END;
    this.lastEnd = offset;
    this.at = at;
    this.code = code;
    this.indent = code === END ? END : indent;
    this.lineStart = lineStart;
  }

  /** For looking ahead. */
  copy(): Cursor {
    return Object.assign(new Cursor(this.text, this.codes, 0, 0), this);
  }

  /** In block style, `-`, `?` and `:` are text unless white space follows. */
  isIndicator(code: number): boolean {
    return this.code === code && this.isBlank(this.at + 1);
  }

  isBlank(offset: number): boolean {
    return (this.codes[offset] ?? 0) <= SPACE;
  }

  lineEnd(offset: number): number {
    REST_OF_LINE.lastIndex = offset;
    REST_OF_LINE.test(this.text);
    return REST_OF_LINE.lastIndex;
  }

  /** What a sticky pattern matches at the token. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  fault(reason: string, offset = this.code === END ? this.lastEnd : this.at): YamlFault {
    return new YamlFault(reason, offset);
  }

  /** The fault of a token that nothing can take. */
  misplaced(): YamlFault {
    if (this.indent !== MID_LINE) return this.fault('the indentation matches no line above it');
    if (this.text[this.at] !== ':') return this.fault('text follows the end of a value. Quote all of it');
    return this.fault('a key stands inside a value. Mend the indentation, or quote a value that holds ": "');
  }
}
