import { isList, type JsonObject } from '../../../policies/json';
import type { Path } from '../../../policies/path';
import type { Document } from './document';
import { resolvePlain } from './scalars';

// Printable ASCII alone, with no escapes, anchors, tags or values that run over a line.
const KEY = String.raw`[A-Za-z][\w./-]*`;
const QUOTED = String.raw`"[ !#-[\]-~]*"|'[ -&(-~]*'`;
const UNQUOTED = String.raw`(?:[\w./$(+~]|-[!-9;-~])(?:[!-9;-~]|:(?=[!-~])| +(?=[!"$-~]))*`;
const FLAT_FLOW = String.raw`\{[ -z]*\}|\[[ -Z^-z]*\]`;
const LINE = new RegExp(
  String.raw`( *)(?! )(- +(?! ))?(?:(${KEY}):(?![^ \r\n]) *(?! ))?(${QUOTED}|${UNQUOTED}|${FLAT_FLOW})? *(?:(?<![^ \n])#[ -~]*)?(?:\r?\n|$)`,
  'y',
);
const FLOW_ENTRY = new RegExp(String.raw` *(?:(${KEY}): +)?(${QUOTED}|[\w./][\w./-]*) *(?:,|$)`, 'y');

/** Finding a line takes a pass over the document, so long ones are left to the parser. */
const LONGEST = 65536;
const DEEPEST = 32;

interface Open {
  readonly column: number;
  readonly node: JsonObject | unknown[];
}

/** A key or a list's item, in document order. */
interface Entry {
  readonly depth: number;
  readonly step: string | number;
  readonly line: number;
}

/**
 * A short cut for the plain block style that most manifests are in, where parsing would take a third of a run.
 * It gives undefined for anything else, valid or not: js-yaml decides what YAML means, and a test holds this to it.
 */
export function readPlainYaml(text: string, start: number, firstLine: number): Document | undefined {
  if (text.length > LONGEST) return undefined;
  const root: JsonObject = {};
  const open: Open[] = [{ column: 0, node: root }];
  const entries: Entry[] = [];
  /** The last key, if its line gave it no value. */
  let waiting: string | undefined;

  LINE.lastIndex = 0;
  for (let line = firstLine; LINE.lastIndex < text.length; line++) {
    const match = LINE.exec(text);
    if (match === null || open.length > DEEPEST) return undefined;
    const column = match[1]?.length ?? 0;
    const { 2: dash, 3: key, 4: written } = match;
    if (dash === undefined && key === undefined && written === undefined) continue;
    const value = written === undefined ? null : readValue(written);
    let top = open[open.length - 1];

    if (top && waiting !== undefined && (column > top.column || (column === top.column && dash !== undefined))) {
      const node = dash === undefined ? {} : [];
      (top.node as JsonObject)[waiting] = node;
      open.push((top = { column, node }));
    }
    while (top && (top.column > column || (top.column === column && isList(top.node) && dash === undefined))) {
      open.pop();
      top = open[open.length - 1];
    }
    if (top?.column !== column || isList(top.node) !== (dash !== undefined) || value === undefined) return undefined;

    if (isList(top.node)) {
      entries.push({ depth: open.length, step: top.node.length, line });
      const item = {};
      top.node.push(key === undefined ? value : item);
      if (key !== undefined) open.push((top = { column: column + (dash?.length ?? 0), node: item }));
    }
    if (key !== undefined) {
      entries.push({ depth: open.length, step: key, line });
      (top.node as JsonObject)[key] = value;
    } else if (dash === undefined || written === undefined) return undefined;
    waiting = written === undefined ? key : undefined;
  }
  return entries.length === 0 ? undefined : { value: root, start, text, lineOf: (path) => lineOf(entries, path) };
}

/** Undefined for a flow collection that is not flat and simple. */
function readValue(written: string): unknown {
  const first = written[0];
  if (first === '"' || first === "'") return written.slice(1, -1);
  if (first !== '{' && first !== '[') return resolvePlain(written);
  const inside = written.slice(1, -1).trim();
  const map: JsonObject = {};
  const list: unknown[] = [];
  for (FLOW_ENTRY.lastIndex = 0; FLOW_ENTRY.lastIndex < inside.length;) {
    const [, key, item] = FLOW_ENTRY.exec(inside) ?? [];
    if (item === undefined || (key !== undefined) !== (first === '{')) return undefined;
    if (key === undefined) list.push(readValue(item));
    else map[key] = readValue(item);
  }
  return first === '{' ? map : list;
}

function lineOf(entries: readonly Entry[], path: Path): number {
  let found = -1;
  for (let depth = 1; depth <= path.length; depth++) {
    const parent = found;
    // Of a repeated key the last one counts, so the search goes on to the end of the parent.
    for (let index = parent + 1; index < entries.length; index++) {
      const entry = entries[index];
      if (entry === undefined || entry.depth < depth) break;
      if (entry.depth === depth && entry.step === path[depth - 1]) found = index;
    }
    if (found === parent) break;
  }
  return entries[Math.max(found, 0)]?.line ?? 1;
}
