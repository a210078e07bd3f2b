import { EVENT_ID, getScalarValue, SCALAR_STYLE, type Event, type ScalarEvent } from 'js-yaml';
import { InputError } from '../../../policies/input-error';
import { isList, isObject, type JsonObject } from '../../../policies/json';
import type { Path } from '../../../policies/path';
import { lineFinder } from './document';
import { MAX_ALIASED_NODES } from './limits';
import { resolvePlain } from './scalars';
import type { Parsed } from './yaml-events';

const { SCALAR, MAPPING, SEQUENCE, ALIAS, POP } = EVENT_ID;
const MERGE_KEY = '<<';
const TYPED_TAG = /^!!(int|float|bool|null)$/;

/** What is left of a file's allowance for alias expansion. */
export interface AliasBudget {
  nodes: number;
}

interface Anchor {
  readonly value: unknown;
  readonly index: number;
  /** The nodes it holds once its own aliases are expanded. */
  readonly nodes: number;
}

/** Builds values from the parser's events as kubectl would, and keeps what it takes to find a path's line. */
export class YamlTree {
  /** The index of each document's root event, and its value. */
  readonly roots: { readonly index: number; readonly value: unknown }[] = [];
  /** A flow map stands where a key should, which is what `{{ … }}` parses to. */
  hasMapAsKey = false;

  private readonly events: readonly Event[];
  private readonly source: string;
  private readonly lineAt: (offset: number) => number;
  /** For each node, the index after its last event. */
  private readonly ends: Int32Array;
  private anchors: Map<string, Anchor> | undefined;
  private targets: Map<number, number> | undefined;
  private items: Map<number, number[]> | undefined;
  private next = 0;
  private nodes = 0;

  constructor(
    { events, source }: Parsed,
    firstLine: number,
    private readonly budget: AliasBudget,
  ) {
    this.events = events;
    this.source = source;
    this.lineAt = lineFinder(source, firstLine);
    this.ends = new Int32Array(events.length);
    while (this.next < events.length) {
      const index = ++this.next;
      this.anchors = undefined;
      if (events[index]?.type !== POP) this.roots.push({ index, value: this.build() });
      this.next++;
    }
  }

  lineOf(document: number, path: Path): number {
    let node = this.roots[document]?.index ?? 0;
    let shown = node;
    for (const step of path) {
      const key = this.find(node, step);
      if (key === undefined) break;
      shown = this.offsetOf(key) < 0 ? shown : key;
      node = typeof step === 'number' ? key : this.endOf(key);
    }
    return this.lineAt(this.offsetOf(shown));
  }

  private build(): unknown {
    const index = this.next++;
    const event = this.events[index];
    const nodesBefore = this.nodes++;
    let value: unknown;
    if (event?.type === SCALAR) value = this.buildScalar(event);
    else if (event?.type === MAPPING) value = this.buildMap();
    else if (event?.type === SEQUENCE) value = this.buildList();
    else if (event?.type === ALIAS) value = this.follow(this.source.slice(event.anchorStart, event.anchorEnd), index);
    this.ends[index] = this.next;
    if ((event?.type === SCALAR || event?.type === MAPPING || event?.type === SEQUENCE) && event.anchorStart >= 0) {
      const name = this.source.slice(event.anchorStart, event.anchorEnd);
      (this.anchors ??= new Map()).set(name, { value, index, nodes: this.nodes - nodesBefore });
    }
    return value;
  }

  private buildScalar(event: ScalarEvent): unknown {
    const text = getScalarValue(this.source, event);
    if (event.tagStart < 0) return event.style === SCALAR_STYLE.PLAIN ? resolvePlain(text) : text;
    return TYPED_TAG.test(this.source.slice(event.tagStart, event.tagEnd)) ? resolvePlain(text) : text;
  }

  private buildList(): unknown[] {
    const list: unknown[] = [];
    while (this.events[this.next]?.type !== POP) list.push(this.build());
    this.next++;
    return list;
  }

  /** Later entries win, whether they repeat a key or merge it in. */
  private buildMap(): JsonObject {
    const map: JsonObject = {};
    for (let event = this.events[this.next]; event?.type !== POP; event = this.events[this.next]) {
      const index = this.next;
      let key: unknown;
      if (event?.type === SCALAR && event.anchorStart < 0) {
        key = getScalarValue(this.source, event);
        this.ends[index] = ++this.next;
      } else key = this.build();
      const value = this.build();
      if (isObject(key)) this.hasMapAsKey = true;
      else if (key === MERGE_KEY) this.merge(map, value, index);
      else if (key !== '__proto__') map[key as string] = value;
    }
    this.next++;
    return map;
  }

  private merge(map: JsonObject, value: unknown, index: number): void {
    for (const part of isList(value) ? value.toReversed() : [value]) {
      if (!isObject(part)) throw this.fault('A merge key takes a map or a list of maps.', index);
      Object.assign(map, part);
    }
  }

  private follow(name: string, index: number): unknown {
    const anchor = this.anchors?.get(name);
    if (anchor === undefined)
      throw this.fault('An alias names no anchor before it. Quote a value that starts with "*".', index);
    this.nodes += anchor.nodes;
    this.budget.nodes -= anchor.nodes;
    if (this.budget.nodes < 0)
      throw this.fault(`Aliases expand to more than the limit of ${MAX_ALIASED_NODES} nodes.`, index);
    (this.targets ??= new Map()).set(index, anchor.index);
    return anchor.value;
  }

  /** The index of a list's item, or of the key that gives a map its value for `step`. */
  private find(at: number, step: string | number): number | undefined {
    const node = this.targets?.get(at) ?? at;
    const type = this.events[node]?.type;
    if (type === SEQUENCE && typeof step === 'number') return this.itemsOf(node)[step];
    if (type !== MAPPING) return undefined;
    let found: number | undefined;
    for (let key = node + 1; this.events[key]?.type !== POP; key = this.endOf(this.endOf(key))) {
      const event = this.events[key];
      const name = event?.type === SCALAR ? getScalarValue(this.source, event) : undefined;
      if (name === step) found = key;
      else if (name === MERGE_KEY) found = this.findMerged(this.endOf(key), step) ?? found;
    }
    return found;
  }

  private findMerged(at: number, step: string | number): number | undefined {
    const node = this.targets?.get(at) ?? at;
    const parts = this.events[node]?.type === SEQUENCE ? this.itemsOf(node) : [node];
    return parts.map((part) => this.find(part, step)).find((key) => key !== undefined);
  }

  private itemsOf(list: number): number[] {
    let items = this.items?.get(list);
    if (items === undefined) {
      items = [];
      for (let item = list + 1; this.events[item]?.type !== POP; item = this.endOf(item)) items.push(item);
      (this.items ??= new Map()).set(list, items);
    }
    return items;
  }

  private endOf(node: number): number {
    return this.ends[node] ?? node + 1;
  }

  /** Negative for a node that has no text, such as an empty item. */
  private offsetOf(node: number): number {
    const event = this.events[node];
    if (event?.type === SCALAR) return event.valueStart;
    if (event?.type === ALIAS) return event.anchorStart;
    return event?.type === MAPPING || event?.type === SEQUENCE ? event.start : -1;
  }

  private fault(message: string, node: number): InputError {
    return new InputError(message, this.lineAt(this.offsetOf(node)));
  }
}
