import { InputError } from '../../../policies/util/input-error';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { MAX_DEPTH, createTooDeepError } from '../limits';
import { END, MID_LINE, type Cursor } from './cursor';
import { findColonAfter, isOneLine, startsKey } from './keys';
import type { OutlineEntry, YamlOutline } from './outline';
import { NodeProperties, startsProperty, type AliasBudget } from './properties';
import { IN_FLOW, plainEnd, readScalar, startsBlockScalar, startsPlain } from './scalars';
import { resolveCachedScalar } from './scalar-cache';

const [STAR, COMMA, DASH, COLON, QUESTION] = [0x2a, 0x2c, 0x2d, 0x3a, 0x3f];
const [OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Parses one YAML document as kubectl does, and records the position of each field in the outline.
 * kubectl uses go-yaml v2, whose dialect is neither YAML 1.1 nor 1.2, and no JavaScript library reads it. A test
 * compares this parser with the real kubectl.
 */
export class YamlParser {
  private depth = 0;
  private cachedProperties: NodeProperties | undefined;

  constructor(
    private readonly cursor: Cursor,
    private readonly outline: YamlOutline,
    private readonly budget: AliasBudget,
  ) {}

  /**
   * Parses the value at the cursor. `indent` is that of the enclosing map or list. A list that is a map's value may
   * have the same indent as its key. A block map or list can start on the line of a dash (`opensInLine`), but not on
   * the line of a key or an anchor.
   */
  value(entry: OutlineEntry, indent: number, isInMap = false, opensInLine = !isInMap): unknown {
    const { cursor } = this;
    const { at: start, code } = cursor;
    const column = start - cursor.lineStart;
    const mayOpen = indent !== IN_FLOW && (cursor.indent === MID_LINE ? opensInLine : cursor.indent === column);
    if (this.isValueOmitted(indent, isInMap)) return this.omittedValue(entry);
    if (++this.depth > MAX_DEPTH) throw createTooDeepError(this.outline.lines.lineAt(start));
    let value: unknown;
    if (mayOpen && cursor.isIndicator(DASH)) value = this.blockList(column);
    else if (mayOpen && startsKey(cursor, false)) value = this.blockMap(column);
    else if (startsProperty(cursor)) return this.withProperties(entry, indent, isInMap);
    else if (code === OPEN_MAP || code === OPEN_LIST) value = this.flow(code === OPEN_MAP);
    else value = code === STAR ? this.properties.alias(entry, this.depth) : readScalar(cursor, indent);
    this.depth--;
    this.outline.close(entry, start, cursor.lastEnd);
    return value;
  }

  private get properties(): NodeProperties {
    return (this.cachedProperties ??= new NodeProperties(this.cursor, this.outline, this.budget));
  }

  private withProperties(entry: OutlineEntry, indent: number, isInMap: boolean): unknown {
    const value = this.properties.around(entry, () =>
      indent === IN_FLOW && this.cursor.code === COLON
        ? this.omittedValue(entry)
        : this.value(entry, indent, isInMap, false),
    );
    this.depth--;
    return value;
  }

  private isValueOmitted(indent: number, isInMap: boolean): boolean {
    const { cursor } = this;
    const { code } = cursor;
    if (indent === IN_FLOW)
      return code === COMMA || code === CLOSE_MAP || code === CLOSE_LIST || cursor.isIndicator(COLON);
    if (cursor.indent !== indent) return cursor.indent < indent;
    return !(isInMap && cursor.isIndicator(DASH)) && !startsBlockScalar(cursor);
  }

  private omittedValue(entry: OutlineEntry): null {
    this.outline.close(entry, this.cursor.lastEnd, this.cursor.lastEnd);
    return null;
  }

  private blockList(column: number): unknown[] {
    const { cursor } = this;
    const list: unknown[] = [];
    do {
      const entry = this.outline.open(cursor.at);
      cursor.moveTo(cursor.at + 1);
      list.push(this.value(entry, column));
    } while (this.staysAt(column) && cursor.isIndicator(DASH));
    return list;
  }

  private blockMap(column: number): JsonObject {
    const map: JsonObject = {};
    do this.pair(map, column);
    while (this.staysAt(column));
    return map;
  }

  /** Whether the next token continues the map or list that is at this column. */
  private staysAt(column: number): boolean {
    const { cursor } = this;
    if (cursor.indent < column) return false;
    if (cursor.indent === column && cursor.at === cursor.lineStart + column) return true;
    throw cursor.misplacedTokenError();
  }

  private flow(isMap: boolean): JsonObject | unknown[] {
    const { cursor } = this;
    const [close, start] = [isMap ? CLOSE_MAP : CLOSE_LIST, cursor.at];
    const map: JsonObject = {};
    const list: unknown[] = [];
    cursor.moveTo(start + 1);
    while (cursor.code !== close) {
      if (cursor.code === COMMA) throw cursor.syntaxError('a comma follows no value');
      if (isMap) this.pair(map, IN_FLOW);
      else list.push(this.flowItem());
      if (cursor.code === COMMA) cursor.moveTo(cursor.at + 1);
      else if (cursor.code === END) throw cursor.syntaxError('a bracket that opens here is not closed', start);
      else if (cursor.code !== close)
        throw cursor.syntaxError('a comma or a closing bracket is missing at or before this line');
    }
    cursor.moveTo(cursor.at + 1);
    return isMap ? map : list;
  }

  /** Parses an item of a flow list. In `[a: b]`, the item is a map without braces. */
  private flowItem(): unknown {
    const { cursor } = this;
    const start = cursor.at;
    const entry = this.outline.open(start);
    if (!startsKey(cursor, true)) return this.value(entry, IN_FLOW);
    const map: JsonObject = {};
    this.pair(map, IN_FLOW);
    this.outline.close(entry, start, cursor.lastEnd);
    return map;
  }

  /** Parses one key and its value into `map`. A later entry wins, whether it repeats a key or merges it in. */
  private pair(map: JsonObject, indent: number): void {
    const { cursor, outline } = this;
    const start = cursor.at;
    const keyEnd = startsPlain(cursor, indent === IN_FLOW) ? plainEnd(cursor, indent === IN_FLOW) : start;
    const colon = keyEnd > start ? findColonAfter(cursor, keyEnd) : -1;
    if (colon < 0) {
      this.otherPair(map, indent);
      return;
    }
    const entry = outline.open(start, keyEnd);
    const word = resolveCachedScalar(cursor, start, keyEnd);
    const key = typeof word === 'string' ? word : this.recordKeyName(entry, word ?? cursor.text.slice(start, keyEnd));
    cursor.moveTo(colon + 1);
    this.put(map, entry, key, this.value(entry, indent, true));
  }

  /**
   * Parses a pair whose key is not plain text: it is quoted, follows a `?`, has an anchor or a tag, is an alias, or has
   * no colon in a flow map.
   */
  private otherPair(map: JsonObject, indent: number): void {
    const { cursor, outline } = this;
    const isFlow = indent === IN_FLOW;
    const isExplicit = isFlow ? cursor.code === QUESTION : cursor.isIndicator(QUESTION);
    if (!isFlow && cursor.code !== OPEN_MAP && !startsKey(cursor, false))
      throw cursor.syntaxError(
        cursor.isIndicator(DASH) ? 'a list item stands among keys' : 'the line needs a key and ": "',
      );
    const start = cursor.at;
    const entry = outline.open(start);
    if (isExplicit) cursor.moveTo(start + 1);
    // Marking the key as mid-line keeps it from being parsed as the start of another map.
    else cursor.indent = MID_LINE;
    const key = this.value(entry, indent, true, isExplicit);
    outline.endKey(entry, cursor.lastEnd);
    const name = this.recordKeyName(entry, key);
    const hasColon =
      isExplicit && !isFlow
        ? cursor.indent === indent && cursor.isIndicator(COLON)
        : cursor.code === COLON && (isExplicit || isOneLine(cursor.text.slice(start, cursor.lastEnd)));
    if (hasColon) cursor.moveTo(cursor.at + 1);
    this.put(map, entry, name, hasColon ? this.value(entry, indent, true, isExplicit) : this.omittedValue(entry));
  }

  /** kubectl converts a key that parses as a number or a boolean back to a string, so `on` becomes "true". */
  private recordKeyName(entry: OutlineEntry, key: unknown): string {
    if (typeof key === 'object' && key !== null)
      throw this.inputError('A map stands in place of a key. Quote a value that starts with "{{".', entry);
    this.outline.name(entry, String(key));
    return String(key);
  }

  private put(map: JsonObject, entry: OutlineEntry, key: string, value: unknown): void {
    if (key !== '<<' || !this.outline.isMerge(entry)) {
      if (key !== '__proto__') map[key] = value;
      return;
    }
    for (const part of isList(value) ? value.toReversed() : [value]) {
      if (!isObject(part)) throw this.inputError('A merge key takes a map or a list of maps.', entry);
      Object.assign(map, part);
    }
  }

  private inputError(message: string, entry: OutlineEntry): InputError {
    return new InputError(message, this.outline.lines.lineAt(this.outline.startOf(entry)));
  }
}
