import { isObject, type JsonObject } from '../../../policies/util/json';
import { resolvePlain } from '../yaml/resolve';

const PLAIN_KEY = /^[A-Za-z][\w./-]*$/;
const PLAIN_QUANTITY = /^\d+(?:\.\d+)?[A-Za-z]*$/;
/**
 * Matches a line that opens a map, and captures the extra indent of the next line. Lines with a list's dash are passed
 * over, because the dash sets that indent.
 */
const NESTING = /^([ \t]*)(?:["\w][^\r\n]*[:{]|\{)[ \t]*(?:\r\n?|\n)\1([ \t]{1,8})["\w]/m;

/** The surroundings of a new value, which decide how it is quoted. */
export interface ValueContext {
  /** The key of the map that receives the value. */
  readonly parentKey: string | number | undefined;
  /** The quote character of the old value, or of its siblings. */
  readonly quote?: string;
  readonly wasNumber?: boolean;
}

/** Whether the map with this key holds quantities, for which a bare number means the same as the string. */
export function holdsQuantities(key: string | number | undefined): boolean {
  return key === 'requests' || key === 'limits' || key === 'overhead';
}

/** Formats new keys and values to match the document's line breaks, indentation and quotes. */
export class DocumentStyle {
  readonly newline: string;
  /** One level of indentation. */
  readonly unit: string;

  constructor(
    text: string,
    readonly isJson: boolean,
    /** The edited fields are Helm values. All are quantities, and keep their type, which a chart's schema may demand. */
    readonly isValues = false,
  ) {
    this.newline = /\r\n|[\r\n]/.exec(text)?.[0] ?? '\n';
    this.unit = NESTING.exec(text)?.[2] ?? '  ';
  }

  key(name: string): string {
    return !this.isJson && PLAIN_KEY.test(name) && resolvePlain(name) === name ? name : JSON.stringify(name);
  }

  /**
   * Only quantities are left unquoted. Some YAML parsers would not read a pin such as 2.00_4.0, or `off`, as a string.
   */
  scalar(value: string, { parentKey, quote, wasNumber }: ValueContext): string {
    if (quote === "'" && !/[^ -~]/.test(value)) return `'${value.replaceAll("'", "''")}'`;
    const mayBePlain = this.isValues ? wasNumber === true || /[a-z]$/i.test(value) : holdsQuantities(parentKey);
    if (quote !== undefined || !mayBePlain || !PLAIN_QUANTITY.test(value)) return JSON.stringify(value);
    const read = resolvePlain(value);
    return String(read) === value && (!this.isJson || typeof read === 'number') ? value : JSON.stringify(value);
  }

  /** Formats a block map. The first line has no indent, because the caller inserts it at an indented position. */
  block(entries: JsonObject, indent: string, setting: ValueContext): string {
    const inner = indent + this.unit;
    return Object.entries(entries)
      .map(([key, value]) => {
        if (!isObject(value)) return `${this.key(key)}: ${this.scalar(String(value), setting)}`;
        const lines = this.block(value, inner, { ...setting, parentKey: key });
        return `${this.key(key)}:${lines === '' ? ' {}' : this.newline + inner + lines}`;
      })
      .join(this.newline + indent);
  }

  /** Formats the entries of a flow map, without the braces. With an indent, each entry gets its own line. */
  flow(entries: JsonObject, indent: string | undefined, setting: ValueContext): string {
    const quoted = this.isJson ? { ...setting, quote: '"' } : setting;
    return Object.entries(entries)
      .map(([key, value]) => {
        const written = isObject(value)
          ? this.braced(value, indent, { ...setting, parentKey: key })
          : this.scalar(String(value), quoted);
        return `${this.key(key)}: ${written}`;
      })
      .join(indent === undefined ? ', ' : `,${this.newline}${indent}`);
  }

  /** Formats a flow map. `indent` is that of the line on which the brace opens. */
  braced(entries: JsonObject, indent: string | undefined, setting: ValueContext): string {
    const inner = indent === undefined ? undefined : indent + this.unit;
    const inside = this.flow(entries, inner, setting);
    if (inside === '') return '{}';
    if (inner !== undefined) return `{${this.newline}${inner}${inside}${this.newline}${indent ?? ''}}`;
    return this.isJson ? `{${inside}}` : `{ ${inside} }`;
  }
}
