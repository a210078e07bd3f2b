import { isList, getValueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { peekKind, peekText } from '../fields';

/** A template is not valid YAML, but its literal keys have the indentation that they will have in the output. */
const KEY_LINE = /^( *)(- +)?(?:["']?([\w./-]+)["']?:(?:\s+(.*))?$)?/;
const COMMENT = /\{\{-? *\/\*.*?\*\/ *-?\}\}/gs;
/** Charts usually fill these blocks with `toYaml`, so a field inside one is located at the block's key. */
const TO_YAML_BLOCKS: readonly unknown[] = ['resources', 'annotations', 'overhead'];

/** A key in a template, or a list item if `key` is absent. */
interface TemplateNode {
  readonly key?: string;
  readonly text?: string;
  readonly line: number;
  readonly depth: number;
  readonly children: TemplateNode[];
}

/**
 * Finds the line of a Helm template that writes a field of a rendered object, or else the line of the values block that
 * holds the field. It returns undefined if the field comes from an include, or if several lines could be meant.
 */
export function findLineInTemplate(template: string, object: JsonObject, path: Path): number | undefined {
  const documents = parseTemplateOutline(template).filter(({ children }) => children.length > 0);
  const mayWriteObject = (document: TemplateNode): boolean => {
    const kinds = findChildren(document, 'kind').map(readLiteral);
    return kinds.includes(peekKind(object)) || kinds.includes(undefined);
  };
  let node = getSingle(documents.filter(mayWriteObject));
  let line: number | undefined;
  for (const [index, step] of path.entries()) {
    const parent = getValueAt(object, path.slice(0, index));
    // A missing field is located at the map where it would be added.
    if (node === undefined || getValueAt(parent, [step]) == null) break;
    node = getSingle(typeof step === 'string' ? findChildren(node, step) : matchListItems(node, parent, step));
    if (node === undefined && !path.slice(0, index).some((each) => TO_YAML_BLOCKS.includes(each))) return undefined;
    line = node?.line ?? line;
  }
  return line;
}

function getSingle(nodes: readonly TemplateNode[]): TemplateNode | undefined {
  return nodes.length === 1 ? nodes[0] : undefined;
}

function findChildren({ children }: TemplateNode, key: string | undefined): TemplateNode[] {
  return children.filter((child) => child.key === key);
}

function readLiteral({ text = '' }: TemplateNode): string | undefined {
  return /^["']?([\w.-]+)["']?\s*(?:#.*)?$/.exec(text)?.[1];
}

/**
 * Matches a rendered list item to the template's items by name. An item with a computed name matches only if exactly
 * one rendered item is unaccounted for, since any other could come from that item or from an include.
 */
function matchListItems(list: TemplateNode, rendered: unknown, index: number): TemplateNode[] {
  const names = (isList(rendered) ? rendered : []).map((item) => peekText(item, 'name'));
  const items = findChildren(list, undefined);
  const written = items.map((item) => findChildren(item, 'name').map(readLiteral)[0]);
  const named = items.filter((_, at) => written[at] !== undefined && written[at] === names[index]);
  const unnamed = names.filter((name) => name === undefined || !written.includes(name));
  return named.length > 0 || unnamed.length > 1 ? named : items.filter((_, at) => written[at] === undefined);
}

function parseTemplateOutline(template: string): TemplateNode[] {
  const documents: TemplateNode[] = [];
  let open: TemplateNode[] = [];
  const add = (node: Omit<TemplateNode, 'children'>): void => {
    open = open.filter(({ depth }) => depth < node.depth);
    const added = { ...node, children: [] };
    (open.at(-1)?.children ?? documents).push(added);
    open.push(added);
  };
  add({ line: 1, depth: -1 });
  const lines = template.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, '')).split(/\r?\n/);
  for (const [index, content] of lines.entries()) {
    const [, indent = '', dash = '', key, text] = KEY_LINE.exec(content) ?? [];
    const line = index + 1;
    if (content.startsWith('---')) add({ line, depth: -1 });
    // An item may stand as far left as the key of its list.
    if (dash !== '') add({ line, depth: indent.length + 1 });
    if (key !== undefined) add({ key, text, line, depth: indent.length + dash.length });
  }
  return documents;
}
