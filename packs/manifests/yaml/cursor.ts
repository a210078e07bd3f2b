const [TAB, LF, CR, SPACE, HASH, DOT] = [0x09, 0x0a, 0x0d, 0x20, 0x23, 0x2e];
const REST_OF_LINE = /[^\r\n]*/y;

/** The value of `code` and `indent` at the end of a document. */
export const END = -1;
/** The `indent` of a token that is not the first in its line. */
export const MID_LINE = 2 ** 29;

/** A syntax error at an offset of the file. Its message never quotes the text, which could hold a secret. */
export class YamlSyntaxError extends Error {
  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(reason);
  }
}

/** The YAML parser's position in the text. It always points at a token, and skips white space and comments. */
export class Cursor {
  at = 0;
  /** The character code of the token's first character. */
  code = END;
  /** The number of spaces that start the token's line, or MID_LINE or END. */
  indent = END;
  lineStart: number;
  /** The offset at which the previous token ended. */
  lastEnd = 0;

  constructor(
    readonly text: string,
    /** The text as one byte per character, which is faster to scan. Every non-ASCII character is 0x80. */
    readonly codes: Uint8Array,
    start: number,
    readonly end: number,
  ) {
    this.lineStart = start;
    this.moveTo(start);
  }

  /** Moves to the first token at or after the offset. */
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

  /** Returns an independent cursor, for looking ahead. */
  copy(): Cursor {
    return Object.assign(new Cursor(this.text, this.codes, 0, 0), this);
  }

  /** In block style, `-`, `?` and `:` are syntax only when white space follows. Otherwise they are text. */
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

  /** Matches a sticky pattern at the current token. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  syntaxError(reason: string, offset = this.code === END ? this.lastEnd : this.at): YamlSyntaxError {
    return new YamlSyntaxError(reason, offset);
  }

  /** Builds the error for a token that belongs to no open map or list. */
  misplacedTokenError(): YamlSyntaxError {
    if (this.indent !== MID_LINE) return this.syntaxError('the indentation matches no line above it');
    if (this.text[this.at] !== ':') return this.syntaxError('text follows the end of a value. Quote all of it');
    return this.syntaxError('a key stands inside a value. Fix the indentation, or quote a value that holds ": "');
  }
}
