import { isDeepStrictEqual } from 'node:util';
import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit, type Pair, type YAMLMap } from 'yaml';
import { applyInPlace, type Edit } from '../../../policies/basics/edit';
import { InputError } from '../../../policies/basics/input-error';
import { deepCopy, type JsonObject } from '../../../policies/basics/json';
import type { Path } from '../../../policies/basics/path';
import type { Document } from '../input/document';
import { readDocuments } from '../input/documents';
import { endOf, MapText, startOf, type Entries } from './map-text';
import { applySplices, type Splice } from './splices';

/** The edits of one workload. All are entries of one map. */
export type Group = readonly Edit[];

export interface Edited {
  readonly text: string;
  /** The groups that were not applied, and why. */
  readonly declined: ReadonlyMap<Group, string>;
}

const SHARED = 'its annotations are reached through an anchor that is used elsewhere too';
const UNSAFE = 'it is written in a form that podfit cannot edit without changing something else';

/** Splices the edits into a document's text, so that every other character stays. */
export function editDocument(document: Pick<Document, 'text' | 'value'>, groups: readonly Group[]): Edited {
  for (const addsFirst of [false, true]) {
    const declined = new Map<Group, string>();
    let { text } = document;
    // Two passes, so that a removal and an addition never compete for one comma.
    for (const isRemoval of [true, false]) {
      const due = groups.filter(
        (group) => !declined.has(group) && group.some(({ value }) => (value === null) === isRemoval),
      );
      if (due.length === 0) continue;
      const editor = new Editor(text, document.value);
      const splices = due.flatMap((group) => {
        const result = editor.splicesFor(group, isRemoval, addsFirst);
        if (typeof result !== 'string') return result;
        declined.set(group, result);
        return [];
      });
      text = applySplices(text, splices);
    }
    if (readsAs(text, document.value, groups.filter((group) => !declined.has(group)).flat())) return { text, declined };
  }
  return declineAll(document, groups, UNSAFE);
}

export function declineAll({ text }: Pick<Document, 'text'>, groups: readonly Group[], reason: string): Edited {
  return { text, declined: new Map(groups.map((group) => [group, reason])) };
}

/** Nothing is written that does not read back as the input plus the edits. */
function readsAs(text: string, value: unknown, edits: readonly Edit[]): boolean {
  const expected = deepCopy(value);
  applyInPlace(expected, edits);
  const [read, ...others] = readDocuments(text);
  return (
    read !== undefined &&
    !(read instanceof InputError) &&
    others.length === 0 &&
    isDeepStrictEqual(deepCopy(read.value), expected)
  );
}

class Editor {
  private readonly root: unknown;
  private readonly aliased = new Set<string>();
  private readonly maps: MapText;

  constructor(
    private readonly text: string,
    private readonly value: unknown,
  ) {
    const newline = /\r\n|[\r\n]/.exec(text)?.[0] ?? '\n';
    // The library does not take a lone CR for a line end. The swap keeps every offset.
    const parsed = parseDocument(newline === '\r' ? text.replaceAll('\r', '\n') : text, {
      uniqueKeys: false,
      prettyErrors: false,
    });
    if (text.includes('&')) visit(parsed, { Alias: (_, { source }) => void this.aliased.add(source) });
    this.root = parsed.contents;
    this.maps = new MapText(text, newline, /[\r\n]([ \t]{1,8})["\w]/.exec(text)?.[1] ?? '  ');
  }

  /** Or the reason why there can be none. */
  splicesFor(group: Group, isRemoval: boolean, addsFirst: boolean): Splice[] | string {
    const path = group[0]?.path.slice(0, -1) ?? [];
    const values = new Map(group.map(({ path: whole, value }) => [String(whole.at(-1)), value]));
    const additions = (isMissing: (key: string) => boolean): Entries =>
      Object.fromEntries(
        [...values].flatMap(([key, value]) => (value !== null && isMissing(key) ? [[key, value]] : [])),
      );
    const nested = (below: Path): Entries =>
      below.reduceRight<Entries>(
        (inner, key) => ({ [key]: inner }),
        additions(() => true),
      );

    let [node, value] = [this.root, this.value];
    let owner: Pair | undefined;
    for (const [depth, step] of path.entries()) {
      if (this.isShared(node)) return SHARED;
      value = (value as JsonObject | undefined)?.[step];
      if (isSeq(node)) node = node.items[Number(step)];
      else if (isMap(node)) {
        owner = pairFor(node, String(step));
        // A key that has a value but no text of its own comes from a merge.
        if (owner === undefined)
          return value == null ? [this.maps.add(node, nested(path.slice(depth)), addsFirst)] : SHARED;
        if (value === null && !this.isShared(owner.value))
          return this.maps.fill(node, owner, nested(path.slice(depth + 1)));
        node = owner.value;
      }
    }
    if (this.isShared(node)) return SHARED;
    if (!isMap(node) || owner === undefined) return UNSAFE;

    const map = node;
    const isInherited = (key: string): boolean => values.get(key) === null && pairFor(map, key) === undefined;
    if (
      [...values.keys()].some((key) => (isRemoval && isInherited(key)) || this.isAnchorInUse(pairFor(map, key)?.value))
    )
      return SHARED;
    if (isRemoval) return this.maps.remove(owner, ({ key }) => isScalar(key) && values.get(String(key.value)) === null);
    const added = additions((key) => pairFor(map, key) === undefined);
    const replaced = [...values].flatMap(([key, text]) => this.replace(pairFor(map, key), text));
    return Object.keys(added).length === 0 ? replaced : [...replaced, this.maps.add(map, added, addsFirst)];
  }

  private replace(pair: Pair | undefined, value: string | null): Splice[] {
    if (pair === undefined || value === null) return [];
    const start = startOf(pair.value);
    const quote = this.text[start] === "'" ? "'" : '"';
    return [{ start, end: endOf(pair.value), text: quote + value + quote }];
  }

  private isShared(node: unknown): boolean {
    return isAlias(node) || this.isAnchorInUse(node);
  }

  private isAnchorInUse(node: unknown): boolean {
    return isNode(node) && node.anchor !== undefined && this.aliased.has(node.anchor);
  }
}

/** The last one, since that wins. */
function pairFor(map: YAMLMap, key: string): Pair | undefined {
  return map.items.findLast((pair) => isScalar(pair.key) && pair.key.value === key);
}
