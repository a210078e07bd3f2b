import { isList, valueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { kindOf, peekText } from '../fields';

/** A template is no YAML, but its literal keys are indented as they will be. */
const KEYED = /^( *)(- +)?(?:["']?([\w./-]+)["']?:(?:\s+(.*))?$)?/;
const COMMENT = /\{\{-? *\/\*.*?\*\/ *-?\}\}/gs;
/** Below these, a chart mostly writes its values out whole. */
const BLOCKS: readonly unknown[] = ['resources', 'annotations', 'overhead'];

/** A key, or with no key an item of a list. */
interface Node {
  readonly key?: string;
  readonly text?: string;
  readonly line: number;
  readonly depth: number;
  readonly children: Node[];
}

/**
 * The line of a template that writes a field of one of its objects, or else the line of the block of values that
 * holds it. There is none where the field comes from an include, or where several lines could be meant.
 */
export function lineInTemplate(template: string, object: JsonObject, path: Path): number | undefined {
  const documents = outlineOf(template).filter(({ children }) => children.length > 0);
  const mayBeIt = (document: Node): boolean => {
    const kinds = childrenOf(document, 'kind').map(literalOf);
    return kinds.includes(kindOf(object)) || kinds.includes(undefined);
  };
  let node = onlyOf(documents.filter(mayBeIt));
  let line: number | undefined;
  for (const [index, step] of path.entries()) {
    const holder = valueAt(object, path.slice(0, index));
    // What is absent is to be written in the map that lacks it.
    if (node === undefined || valueAt(holder, [step]) == null) break;
    node = onlyOf(typeof step === 'string' ? childrenOf(node, step) : itemsFor(node, holder, step));
    if (node === undefined && !path.slice(0, index).some((each) => BLOCKS.includes(each))) return undefined;
    line = node?.line ?? line;
  }
  return line;
}

function onlyOf(nodes: readonly Node[]): Node | undefined {
  return nodes.length === 1 ? nodes[0] : undefined;
}

function childrenOf({ children }: Node, key: string | undefined): Node[] {
  return children.filter((child) => child.key === key);
}

function literalOf({ text = '' }: Node): string | undefined {
  return /^["']?([\w.-]+)["']?\s*(?:#.*)?$/.exec(text)?.[1];
}

/** By name. An item whose name is computed is the one only if no other could have come from it, or from an include. */
function itemsFor(list: Node, rendered: unknown, index: number): Node[] {
  const names = (isList(rendered) ? rendered : []).map((item) => peekText(item, 'name'));
  const items = childrenOf(list, undefined);
  const written = items.map((item) => childrenOf(item, 'name').map(literalOf)[0]);
  const named = items.filter((_, at) => written[at] !== undefined && written[at] === names[index]);
  const unnamed = names.filter((name) => name === undefined || !written.includes(name));
  return named.length > 0 || unnamed.length > 1 ? named : items.filter((_, at) => written[at] === undefined);
}

function outlineOf(template: string): Node[] {
  const documents: Node[] = [];
  let open: Node[] = [];
  const add = (node: Omit<Node, 'children'>): void => {
    open = open.filter(({ depth }) => depth < node.depth);
    const added = { ...node, children: [] };
    (open.at(-1)?.children ?? documents).push(added);
    open.push(added);
  };
  add({ line: 1, depth: -1 });
  const lines = template.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, '')).split(/\r?\n/);
  for (const [index, content] of lines.entries()) {
    const [, indent = '', dash = '', key, text] = KEYED.exec(content) ?? [];
    const line = index + 1;
    if (content.startsWith('---')) add({ line, depth: -1 });
    // An item may stand as far left as the key of its list.
    if (dash !== '') add({ line, depth: indent.length + 1 });
    if (key !== undefined) add({ key, text, line, depth: indent.length + dash.length });
  }
  return documents;
}
