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

/** The text that a template has for one key. */
export interface TemplateBlock {
  /** From after the key's colon up to the next key that is not inside it. Comments are left out. */
  readonly text: string;
  /** The line above the key, which may open a `with`. */
  readonly lineBefore: string;
  readonly hasKeys: boolean;
}

/** The literal keys of a Helm template, for finding the lines that write a field of a rendered object. */
export class TemplateOutline {
  readonly hasLoop: boolean;
  private readonly lines: readonly string[];
  /** All nodes, in the order of their lines. The documents have the depth -1. */
  private readonly nodes: readonly TemplateNode[];

  constructor(template: string) {
    this.lines = template.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, '')).split(/\r?\n/);
    this.hasLoop = /\brange\b/.test(template);
    this.nodes = parseNodes(this.lines);
  }

  /**
   * Finds the line that writes a field, or else the line of the block that `toYaml` fills with it. It returns undefined
   * if the field comes from an include, or if several lines could be meant.
   */
  findLine(object: JsonObject, path: Path): number | undefined {
    let node = this.findDocument(object);
    let line: number | undefined;
    for (const index of path.keys()) {
      // A missing field is located at the map where it would be added.
      if (node === undefined || getValueAt(object, path.slice(0, index + 1)) == null) break;
      node = findChild(node, object, path.slice(0, index + 1));
      if (node === undefined && !path.slice(0, index).some((each) => TO_YAML_BLOCKS.includes(each))) return undefined;
      line = node?.line ?? line;
    }
    return line;
  }

  /** Finds the text of exactly this key. The key may be missing from the object, if a condition has left it out. */
  findBlock(object: JsonObject, path: Path): TemplateBlock | undefined {
    let node = this.findDocument(object);
    for (const index of path.keys()) node &&= findChild(node, object, path.slice(0, index + 1));
    if (node === undefined) return undefined;
    const { line, depth, text = '', children } = node;
    const next = this.nodes.find((other) => other.line > line && other.depth <= depth);
    const lines = [text, ...this.lines.slice(line, next && next.line - 1)];
    return {
      text: lines.map((each) => each.replace(/(?:^|\s)#.*/, '')).join('\n'),
      lineBefore: this.lines[line - 2] ?? '',
      hasKeys: children.length > 0,
    };
  }

  private findDocument(object: JsonObject): TemplateNode | undefined {
    const mayWriteObject = (document: TemplateNode): boolean => {
      const kinds = findChildren(document, 'kind').map(readLiteral);
      return kinds.includes(peekKind(object)) || kinds.includes(undefined);
    };
    return getSingle(this.nodes.filter((node) => node.depth < 0 && mayWriteObject(node)));
  }
}

/** Finds the child of `parent` that writes the last step of the path. */
function findChild(parent: TemplateNode, object: JsonObject, path: Path): TemplateNode | undefined {
  const step = path.at(-1);
  return getSingle(
    typeof step === 'number'
      ? matchListItems(parent, getValueAt(object, path.slice(0, -1)), step)
      : findChildren(parent, step),
  );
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

function parseNodes(lines: readonly string[]): TemplateNode[] {
  const nodes: TemplateNode[] = [];
  let open: TemplateNode[] = [];
  const add = (node: Omit<TemplateNode, 'children'>): void => {
    open = open.filter(({ depth }) => depth < node.depth);
    const added = { ...node, children: [] };
    open.at(-1)?.children.push(added);
    nodes.push(added);
    open.push(added);
  };
  add({ line: 1, depth: -1 });
  for (const [index, content] of lines.entries()) {
    const [, indent = '', dash = '', key, text] = KEY_LINE.exec(content) ?? [];
    const line = index + 1;
    if (content.startsWith('---')) add({ line, depth: -1 });
    // An item may stand as far left as the key of its list.
    if (dash !== '') add({ line, depth: indent.length + 1 });
    if (key !== undefined) add({ key, text, line, depth: indent.length + dash.length });
  }
  return nodes;
}
