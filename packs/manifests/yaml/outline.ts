import type { Path } from '../../../policies/util/path';
import { doubleCapacity, type LineIndex } from '../lines';

/** A handle to a key with its value, a list item, or a document's root. It is an index into the outline's array. */
export type OutlineEntry = number;

const [START, KEY_END, VALUE_START, VALUE_END, NEXT, FIELDS] = [0, 1, 2, 3, 4, 5];
const NO_KEY = -1;
const [QUOTE, APOSTROPHE, LESS_THAN] = [0x22, 0x27, 0x3c];
const CHARACTERS_PER_ENTRY = 12;
const SHORT_LIST = 16;

/**
 * Records the position of every key and value in a YAML file, so that findings get line numbers and edits can change
 * the text in place. The parser fills it in document order. Each entry is five numbers in one typed array, which is
 * small enough to keep for every file of a run.
 */
export class YamlOutline {
  /** The number of cells in use, which is also the handle of the next entry. */
  private size: OutlineEntry = 0;
  private cells: Int32Array;
  private readonly mayMerge: boolean;
  /** The names of keys that differ from their unquoted text, such as `on` or a key with escapes. */
  private names: Map<OutlineEntry, string> | undefined;
  /** Maps each alias to its anchor. */
  private targets: Map<OutlineEntry, OutlineEntry> | undefined;
  private shared: Set<OutlineEntry> | undefined;
  private longLists: Map<OutlineEntry, OutlineEntry[]> | undefined;

  constructor(
    readonly text: string,
    readonly lines: LineIndex,
  ) {
    this.cells = new Int32Array(FIELDS * (2 + Math.floor(text.length / CHARACTERS_PER_ENTRY)));
    this.mayMerge = text.includes('<<');
  }

  get count(): number {
    return this.size / FIELDS;
  }

  get aliases(): number {
    return this.targets?.size ?? 0;
  }

  open(start: number, keyEnd = NO_KEY): OutlineEntry {
    const entry = this.size;
    if (entry === this.cells.length) this.cells = doubleCapacity(this.cells);
    this.cells[entry + START] = start;
    this.cells[entry + KEY_END] = keyEnd;
    this.size = entry + FIELDS;
    return entry;
  }

  /** Ends an entry. All entries that were opened since this one become its descendants. */
  close(entry: OutlineEntry, valueStart: number, valueEnd: number): void {
    this.cells[entry + VALUE_START] = valueStart;
    this.cells[entry + VALUE_END] = valueEnd;
    this.cells[entry + NEXT] = this.size;
  }

  endKey(entry: OutlineEntry, keyEnd: number): void {
    this.cells[entry + KEY_END] = keyEnd;
  }

  name(entry: OutlineEntry, name: string): void {
    if (this.nameOf(entry) !== name) (this.names ??= new Map()).set(entry, name);
  }

  link(alias: OutlineEntry, anchor: OutlineEntry): void {
    (this.targets ??= new Map()).set(alias, anchor);
    (this.shared ??= new Set()).add(alias).add(anchor);
  }

  startOf(entry: OutlineEntry): number {
    return this.cells[entry + START] ?? 0;
  }

  keyEndOf(entry: OutlineEntry): number {
    return this.cells[entry + KEY_END] ?? NO_KEY;
  }

  /** The value starts after its anchor and tag. An omitted value is empty, and lies after them or the colon. */
  valueStartOf(entry: OutlineEntry): number {
    return this.cells[entry + VALUE_START] ?? 0;
  }

  /** Returns where the value ends, before any trailing comment. */
  endOf(entry: OutlineEntry): number {
    return this.cells[entry + VALUE_END] ?? 0;
  }

  nameOf(entry: OutlineEntry): string {
    const written = this.text.slice(this.startOf(entry), this.keyEndOf(entry));
    return this.names?.get(entry) ?? (this.isQuoted(entry) ? written.slice(1, -1) : written);
  }

  isMerge(entry: OutlineEntry): boolean {
    return this.text.charCodeAt(this.keyEndOf(entry) - 1) === LESS_THAN && this.hasName(entry, '<<');
  }

  /** Whether the entry's value is an alias, or has an anchor that an alias uses. */
  isShared(entry: OutlineEntry): boolean {
    return this.shared?.has(entry) === true;
  }

  /** Whether an entry that `find` returned is written in `parent` itself, and not supplied by an alias or a merge. */
  isOwn(entry: OutlineEntry, parent: OutlineEntry): boolean {
    if (this.isList(parent)) return true;
    let child = parent + FIELDS;
    while (child < entry && child < this.nextOf(parent)) child = this.nextOf(child);
    return child === entry && child < this.nextOf(parent);
  }

  childrenOf(parent: OutlineEntry): OutlineEntry[] {
    const children: OutlineEntry[] = [];
    for (let child = parent + FIELDS; child < this.nextOf(parent); child = this.nextOf(child)) children.push(child);
    return children;
  }

  /** Finds the entry for a key or an index. With an alias or a merge key, it may be written somewhere else. */
  find(entry: OutlineEntry, step: string | number): OutlineEntry | undefined {
    const parent = this.targets?.get(entry) ?? entry;
    if (this.isList(parent) !== (typeof step === 'number')) return undefined;
    if (typeof step === 'number') return this.itemsOf(parent)[step];
    let found: OutlineEntry | undefined;
    for (let child = parent + FIELDS, end = this.nextOf(parent); child < end; child = this.nextOf(child)) {
      if (this.mayMerge && this.isMerge(child)) found = this.findMerged(child, step) ?? found;
      else if (this.hasName(child, step)) found = child;
    }
    return found;
  }

  /** Returns the line of the field at a path, or of its nearest ancestor that exists. */
  getLine(root: OutlineEntry, path: Path): number {
    let entry = root;
    for (const step of path) {
      const found = this.find(entry, step);
      if (found === undefined) break;
      entry = found;
    }
    return this.lines.lineAt(this.keyEndOf(entry) === NO_KEY ? this.valueStartOf(entry) : this.startOf(entry));
  }

  hasName(entry: OutlineEntry, name: string): boolean {
    const start = this.startOf(entry);
    const extra = this.keyEndOf(entry) - start - name.length;
    if ((extra === 2 && this.isQuoted(entry)) || this.names?.has(entry)) return this.nameOf(entry) === name;
    return extra === 0 && this.text.startsWith(name, start);
  }

  private isQuoted(entry: OutlineEntry): boolean {
    const code = this.text.charCodeAt(this.startOf(entry));
    return code === QUOTE || code === APOSTROPHE;
  }

  private findMerged(merge: OutlineEntry, key: string): OutlineEntry | undefined {
    const value = this.targets?.get(merge) ?? merge;
    const maps = this.isList(value) ? this.itemsOf(value) : [value];
    return maps.map((map) => this.find(map, key)).find((found) => found !== undefined);
  }

  private isList(entry: OutlineEntry): boolean {
    return entry + FIELDS < this.nextOf(entry) && this.keyEndOf(entry + FIELDS) === NO_KEY;
  }

  private itemsOf(list: OutlineEntry): OutlineEntry[] {
    const items = this.longLists?.get(list) ?? this.childrenOf(list);
    if (items.length > SHORT_LIST) (this.longLists ??= new Map()).set(list, items);
    return items;
  }

  private nextOf(entry: OutlineEntry): OutlineEntry {
    return this.cells[entry + NEXT] ?? 0;
  }
}
