import { isCollection, isMap, isNode, isPair, type Pair, type YAMLMap } from 'yaml';
import type { Splice } from './splices';

/** Entries to add: strings, or maps of more. */
export interface Entries {
  readonly [key: string]: string | Entries;
}

export function startOf(node: unknown): number {
  return isNode(node) ? (node.range?.[0] ?? 0) : 0;
}

/** Where a node's own text ends. The range of a block also takes in the comments that follow it. */
export function endOf(node: unknown): number {
  if (isPair(node)) return Math.max(endOf(node.key), endOf(node.value));
  if (isCollection(node) && !node.flow && node.items.length > 0) return endOf(node.items.at(-1));
  return isNode(node) ? (node.range?.[1] ?? 0) : 0;
}

/** Splices that add and remove a map's entries in the style of the text around them. */
export class MapText {
  constructor(
    private readonly text: string,
    private readonly newline: string,
    /** One level of the document's indentation. */
    private readonly unit: string,
  ) {}

  /** After the last entry, or else before the first, which is safe whatever the last one ends in. */
  add(map: YAMLMap, entries: Entries, isFirst: boolean): Splice {
    const [first] = map.items;
    if (first === undefined) return insert(startOf(map) + 1, this.inline(entries));
    const indent = this.indentAt(startOf(first.key));
    if (map.flow) {
      const isSpread = this.text.slice(startOf(map), startOf(first.key)).includes(this.newline);
      const added = isSpread ? this.newline + indent + this.spread(entries, indent) : ` ${this.inline(entries)}`;
      return insert(endOf(map.items.at(-1)), `,${added}`);
    }
    const lines = this.block(entries, indent);
    return isFirst
      ? insert(startOf(first.key), lines.trimStart() + this.newline + indent)
      : this.addLines(endOf(map), lines);
  }

  /** Gives entries to a key whose value is null. */
  fill(parent: YAMLMap, pair: Pair, entries: Entries): Splice[] {
    const [start, end] = [startOf(pair.value), endOf(pair.value)];
    if (parent.flow) return [{ start, end, text: `${start === end ? ' ' : ''}{${this.inline(entries)}}` }];
    const lines = this.block(entries, this.indentAt(startOf(pair.key)) + this.unit);
    const word = start === end ? [] : [{ start: this.afterColon(pair), end, text: '' }];
    return [...word, this.addLines(Math.max(end, this.afterColon(pair)), lines)];
  }

  /** `owner` is the pair whose value is the map. */
  remove(owner: Pair, unwanted: (pair: Pair) => boolean): Splice[] {
    if (!isMap(owner.value)) return [];
    const { items, flow } = owner.value;
    const lastKept = items.findLastIndex((pair) => !unwanted(pair));
    if (flow && /\s#/.test(this.text.slice(startOf(owner.value), endOf(owner.value)))) {
      // With comments it is YAML, where a comma may come last. So the entry and its own comma are all that must go.
      return items.filter(unwanted).map((pair) => cut(startOf(pair.key), this.skip(/[ \t]*,|/y, endOf(pair))));
    }
    if (flow && lastKept < 0) return [cut(startOf(owner.value) + 1, endOf(owner.value) - 1)];
    const cuts = items.flatMap((pair, index) => {
      if (!unwanted(pair)) return [];
      if (!flow) return this.removeLines(pair);
      return index < lastKept
        ? cut(startOf(pair.key), startOf(items[index + 1]?.key))
        : cut(endOf(items[index - 1]), endOf(pair));
    });
    return lastKept < 0 ? [insert(this.afterColon(owner), ' {}'), ...cuts] : cuts;
  }

  /** A comment after the entry stays, in its place. */
  private removeLines(pair: Pair): Splice {
    const [start, end] = [startOf(pair.key), endOf(pair)];
    const comment = this.skip(/[ \t]+(?=#)|/y, end);
    if (comment > end && !this.text.endsWith(this.newline, end)) return cut(start, comment);
    return cut(this.lineStart(start) - this.newline.length, this.lineEnd(end));
  }

  private addLines(after: number, lines: string): Splice {
    // A block scalar's range takes in its last line end.
    if (this.text.endsWith(this.newline, after)) return insert(after, lines + this.newline);
    return insert(this.lineEnd(after), this.newline + lines);
  }

  private block(entries: Entries, indent: string): string {
    const line = ([key, value]: [string, string | Entries]): string =>
      typeof value === 'string'
        ? `${indent}${key}: ${JSON.stringify(value)}`
        : `${indent}${key}:${this.newline}${this.block(value, indent + this.unit)}`;
    return Object.entries(entries).map(line).join(this.newline);
  }

  /** In flow style everything is quoted, which is right for YAML and JSON alike. */
  private inline(entries: Entries): string {
    const entry = ([key, value]: [string, string | Entries]): string =>
      `"${key}": ${typeof value === 'string' ? JSON.stringify(value) : `{${this.inline(value)}}`}`;
    return Object.entries(entries).map(entry).join(', ');
  }

  private spread(entries: Entries, indent: string): string {
    const lines = JSON.stringify(entries, null, this.unit).split('\n').slice(1, -1);
    return lines.map((line) => line.slice(this.unit.length)).join(this.newline + indent);
  }

  /** The offset after what a sticky pattern matches there. */
  private skip(pattern: RegExp, offset: number): number {
    pattern.lastIndex = offset;
    return offset + (pattern.exec(this.text)?.[0].length ?? 0);
  }

  private afterColon({ key }: Pair): number {
    return this.text.indexOf(':', endOf(key)) + 1;
  }

  /** A key can stand after the dash of a list's item. */
  private indentAt(offset: number): string {
    return this.text.slice(this.lineStart(offset), offset).replace(/[^\t]/g, ' ');
  }

  private lineStart(offset: number): number {
    const before = this.text.lastIndexOf(this.newline, offset - 1);
    return before < 0 ? 0 : before + this.newline.length;
  }

  private lineEnd(offset: number): number {
    return this.skip(/[^\r\n]*/y, offset);
  }
}

function cut(start: number, end: number): Splice {
  return { start, end, text: '' };
}

function insert(at: number, text: string): Splice {
  return { start: at, end: at, text };
}
