import { isList, valueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { kindOf, peekText } from '../fields';

/** A template is not valid YAML, but its literal keys have the indentation that they will have in the output. */
const KEYED = /^( *)(- +)?(?:["']?([\w./-]+)["']?:(?:\s+(.*))?$)?/;
const COMMENT = /\{\{-? *\/\*.*?\*\/ *-?\}\}/gs;
/** Charts usually fill these blocks with `toYaml`, so a field inside one is located at the block's key. */
const BLOCKS: readonly unknown[] = ['resources', 'annotations', 'overhead'];

/** A key in a template, or a list item if `key` is absent. */
interface Node {
  readonly key?: string;
  readonly text?: string;
  readonly line: number;
  readonly depth: number;
  readonly children: Node[];
}

/**
 * Finds the line of a Helm template that writes a field of a rendered object, or else the line of the values block that
 * holds the field. It returns undefined if the field comes from an include, or if several lines could be meant.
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
    // A missing field is located at the map where it would be added.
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

/**
 * Matches a rendered list item to the template's items by name. An item with a computed name matches only if exactly
 * one rendered item is unaccounted for, since any other could come from that item or from an include.
 */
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
