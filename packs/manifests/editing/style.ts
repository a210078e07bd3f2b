import { isObject, type JsonObject } from '../../../policies/util/json';
import { resolvePlain } from '../yaml/resolve';

const PLAIN_KEY = /^[A-Za-z][\w./-]*$/;
const PLAIN_QUANTITY = /^\d+(?:\.\d+)?[A-Za-z]*$/;
/** A line that opens a map, and what the next one adds to its indent. The step after a list's dash tells nothing. */
const NESTING = /^([ \t]*)(?:["\w][^\r\n]*[:{]|\{)[ \t]*(?:\r\n?|\n)\1([ \t]{1,8})["\w]/m;

/** What the text around a new value looks like. */
export interface Setting {
  /** The key of the map that takes it. */
  readonly under: string | number | undefined;
  /** The quotes that it had, or that its neighbours have. */
  readonly quote?: string;
}

/** The maps in which a bare number means the same as the string. */
export function holdsQuantities(key: string | number | undefined): boolean {
  return key === 'requests' || key === 'limits' || key === 'overhead';
}

/** Writes keys and values as the document's author would. */
export class Style {
  readonly newline: string;
  /** One level of indentation. */
  readonly unit: string;

  constructor(
    text: string,
    readonly isJson: boolean,
  ) {
    this.newline = /\r\n|[\r\n]/.exec(text)?.[0] ?? '\n';
    this.unit = NESTING.exec(text)?.[2] ?? '  ';
  }

  key(name: string): string {
    return !this.isJson && PLAIN_KEY.test(name) && resolvePlain(name) === name ? name : JSON.stringify(name);
  }

  /** Only a quantity goes without quotes. A pin such as 2.00_4.0, or `off`, is not a string to every reader. */
  scalar(value: string, { under, quote }: Setting): string {
    if (quote === "'" && !/[^ -~]/.test(value)) return `'${value.replaceAll("'", "''")}'`;
    if (quote !== undefined || !holdsQuantities(under) || !PLAIN_QUANTITY.test(value)) return JSON.stringify(value);
    const read = resolvePlain(value);
    return String(read) === value && (!this.isJson || typeof read === 'number') ? value : JSON.stringify(value);
  }

  /** The first line has no indent, as it goes where the caller stands. */
  block(entries: JsonObject, indent: string, setting: Setting): string {
    const inner = indent + this.unit;
    return Object.entries(entries)
      .map(([key, value]) => {
        if (!isObject(value)) return `${this.key(key)}: ${this.scalar(String(value), setting)}`;
        const lines = this.block(value, inner, { ...setting, under: key });
        return `${this.key(key)}:${lines === '' ? ' {}' : this.newline + inner + lines}`;
      })
      .join(this.newline + indent);
  }

  /** Without the braces. With an indent, each entry has a line of its own. */
  flow(entries: JsonObject, indent: string | undefined, setting: Setting): string {
    const quoted = this.isJson ? { ...setting, quote: '"' } : setting;
    return Object.entries(entries)
      .map(([key, value]) => {
        const written = isObject(value)
          ? this.braced(value, indent, { ...setting, under: key })
          : this.scalar(String(value), quoted);
        return `${this.key(key)}: ${written}`;
      })
      .join(indent === undefined ? ', ' : `,${this.newline}${indent}`);
  }

  /** `indent` is that of the line in which the brace opens. */
  braced(entries: JsonObject, indent: string | undefined, setting: Setting): string {
    const inner = indent === undefined ? undefined : indent + this.unit;
    const inside = this.flow(entries, inner, setting);
    if (inside === '') return '{}';
    if (inner !== undefined) return `{${this.newline}${inner}${inside}${this.newline}${indent ?? ''}}`;
    return this.isJson ? `{${inside}}` : `{ ${inside} }`;
  }
}
