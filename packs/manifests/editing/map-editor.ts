import type { JsonObject } from '../../../policies/util/json';
import type { OutlineEntry, YamlOutline } from '../yaml/outline';
import { cut, insert, type Splice } from './splices';
import type { ValueContext, DocumentStyle } from './style';

/** The entries to remove from one map, and those to add to it. */
export interface MapChanges {
  readonly isRemoved: (entry: OutlineEntry) => boolean;
  readonly added: JsonObject | undefined;
  readonly setting: ValueContext;
  readonly isInFlow: boolean;
}

/** Computes the splices that add and remove the entries of a YAML or JSON map, leaving comments in place. */
export class MapEditor {
  private readonly text: string;

  constructor(
    private readonly outline: YamlOutline,
    private readonly style: DocumentStyle,
  ) {
    this.text = outline.text;
  }

  /** `owner` is the entry whose value is the map. */
  change(owner: OutlineEntry, { isRemoved, added, setting, isInFlow }: MapChanges): Splice[] {
    const { outline, style } = this;
    const entries = outline.childrenOf(owner);
    const [first] = entries;
    // In Helm values, `{}` only holds the place of a block, and says nothing about the file's style.
    if (first === undefined) return added ? this.fill(owner, added, setting, isInFlow || !style.isValues) : [];
    const [open, start] = [outline.valueStartOf(owner), outline.startOf(first)];
    const isFlow = open < start;
    const indent = isFlow && this.lineStart(start) <= open ? undefined : this.indentAt(start);
    const written = added && (isFlow ? style.flow(added, indent, setting) : style.block(added, indent ?? '', setting));
    const last = entries.findLast((entry) => !isRemoved(entry));
    const remove = (shouldRemove: MapChanges['isRemoved']): Splice[] =>
      isFlow ? this.removeFromFlow(owner, entries, shouldRemove) : this.removeFromBlock(entries, shouldRemove);

    if (last === undefined) {
      // No entry remains. The new entries, or the braces of an empty map, take the position of the first one.
      const inPlace = (text: string): Splice[] => [
        { start, end: outline.endOf(first), text },
        ...remove((entry) => entry !== first),
      ];
      if (written !== undefined) return inPlace(written);
      if (isFlow) return remove(isRemoved);
      const colon = this.afterColon(owner);
      const isBare = colon > 0 && /^\s*(?:#|$)/.test(this.text.slice(colon, start));
      return isBare ? [insert(colon, ' {}'), ...remove(isRemoved)] : inPlace('{}');
    }
    if (written === undefined) return remove(isRemoved);
    const gap = indent === undefined ? ' ' : style.newline + indent;
    const at = isFlow ? outline.endOf(last) : this.lineEnd(outline.endOf(entries.at(-1) ?? last));
    return [insert(at, (isFlow ? ',' : '') + gap + written), ...remove(isRemoved)];
  }

  /** Adds entries to a value that is null or `{}`. */
  fill(owner: OutlineEntry, entries: JsonObject, setting: ValueContext, isFlow: boolean): Splice[] {
    const { outline, style, text } = this;
    const [start, end, colon] = [outline.valueStartOf(owner), outline.endOf(owner), this.afterColon(owner)];
    if (text[start] === '{' && this.hasComment(start, end))
      return [insert(start + 1, style.flow(entries, undefined, setting))];
    const key = outline.startOf(owner);
    if (isFlow || colon === 0 || Object.keys(entries).length === 0) {
      const isSpread = style.isJson && this.startsLine(key) && key > 0;
      const braced = style.braced(entries, isSpread ? this.indentAt(key) : undefined, setting);
      return [{ start, end, text: start === end ? ` ${braced}` : braced }];
    }
    const indent = this.indentAt(key) + style.unit;
    const lines = insert(this.lineEnd(end), style.newline + indent + style.block(entries, indent, setting));
    return start === end ? [lines] : [cut(text.slice(0, start).trimEnd().length, end), lines];
  }

  private removeFromFlow(
    owner: OutlineEntry,
    entries: readonly OutlineEntry[],
    isRemoved: MapChanges['isRemoved'],
  ): Splice[] {
    const { outline } = this;
    if (!entries.some(isRemoved)) return [];
    const [open, close] = [outline.valueStartOf(owner), outline.endOf(owner)];
    // A map with comments is YAML, which allows a trailing comma. So only the entry and its own comma are removed.
    if (this.hasComment(open, close))
      return entries
        .filter(isRemoved)
        .map((entry) => cut(outline.startOf(entry), this.skip(/\s*,|/y, outline.endOf(entry))));
    const lastKept = entries.findLastIndex((entry) => !isRemoved(entry));
    if (lastKept < 0) return [cut(open + 1, close - 1)];
    return entries.flatMap((entry, index) => {
      if (!isRemoved(entry)) return [];
      return index < lastKept
        ? cut(outline.startOf(entry), outline.startOf(entries[index + 1] ?? entry))
        : cut(outline.endOf(entries[index - 1] ?? entry), outline.endOf(entry));
    });
  }

  private removeFromBlock(entries: readonly OutlineEntry[], isRemoved: MapChanges['isRemoved']): Splice[] {
    let reached = 0;
    return entries.filter(isRemoved).map((entry) => {
      const [start, end] = [this.outline.startOf(entry), this.outline.endOf(entry)];
      // After a list's dash, or at the start of the text, the next entry moves up to replace the removed one.
      if (start === reached || !this.startsLine(start)) return cut(start, (reached = this.skip(/\s*/y, end)));
      const comment = this.skip(/[ \t]*(?=#)|/y, end);
      if (this.text[comment] === '#') return cut(start, comment);
      const lineStart = this.lineStart(start);
      return cut(Math.max(0, lineStart - (this.text.endsWith('\r\n', lineStart) ? 2 : 1)), this.lineEnd(end));
    });
  }

  private hasComment(start: number, end: number): boolean {
    return !this.style.isJson && this.text.slice(start, end).includes('#');
  }

  /** Returns the offset after the key's colon, or 0 for a list item or the root, which have no key. */
  private afterColon(entry: OutlineEntry): number {
    const keyEnd = this.outline.keyEndOf(entry);
    return keyEnd < 0 ? 0 : this.text.indexOf(':', keyEnd) + 1;
  }

  /** Returns the offset after a sticky pattern's match, or `offset` itself if there is no match. */
  private skip(pattern: RegExp, offset: number): number {
    pattern.lastIndex = offset;
    return pattern.test(this.text) ? pattern.lastIndex : offset;
  }

  private startsLine(offset: number): boolean {
    return this.text.slice(this.lineStart(offset), offset).trim() === '';
  }

  /** Returns white space as wide as the text before the offset, which may include a list item's dash. */
  private indentAt(offset: number): string {
    return this.text.slice(this.lineStart(offset), offset).replace(/[^\t]/g, ' ');
  }

  private lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf(this.style.newline.slice(-1), offset - 1) + 1;
  }

  private lineEnd(offset: number): number {
    return this.skip(/[^\r\n]*/y, offset);
  }
}
