import { InputError } from '../../../policies/util/input-error';
import { createTooDeepError, MAX_ALIASED_NODES, MAX_DEPTH } from '../limits';
import { MID_LINE, type Cursor } from './cursor';
import type { OutlineEntry, YamlOutline } from './outline';
import { resolvePlain } from './resolve';

const [BANG, AMPERSAND] = [0x21, 0x26];
const ANCHOR = /[&*]([\w-]+(?=[?:%@`])|[^ \t\r\n,[\]{}]+)/y;
const TAG = /(?:!<[^\s>]+>|!(?![\w-]+!)[\w;/?:@&=+$,.!~*'()[\]%-]*)(?![^ \t\r\n])/y;
const STANDARD_TAG = /^!(?:!|<tag:yaml\.org,2002:)(\w+)>?$/;
const TYPES = new Map([
  ['int', 'number'],
  ['float', 'number'],
  ['bool', 'boolean'],
  ['null', 'object'],
]);

/** How many more nodes the aliases of a file may expand to. */
export interface AliasBudget {
  nodes: number;
}

interface Anchor {
  readonly entry: OutlineEntry;
  /** Undefined while the anchored value is still being parsed. */
  value?: unknown;
  /** The number of nodes in the value, with its own aliases expanded. */
  nodes: number;
}

export function startsProperty({ code }: Cursor): boolean {
  return code === AMPERSAND || code === BANG;
}

/** Returns where the anchor, alias or tag at the cursor ends, or undefined if there is none. */
export function propertyEnd(cursor: Cursor): number | undefined {
  const match = cursor.match(cursor.code === BANG ? TAG : ANCHOR);
  return match === null ? undefined : cursor.at + match[0].length;
}

/** Parses and resolves the anchors (`&a`), aliases (`*a`) and tags (`!!str`) of one YAML document. */
export class NodeProperties {
  private readonly anchors = new Map<string, Anchor>();
  private aliased = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly outline: YamlOutline,
    private readonly budget: AliasBudget,
  ) {}

  /** Parses the anchor and the tag on the cursor's line, and applies them to the value that `read` then parses. */
  around(entry: OutlineEntry, read: () => unknown): unknown {
    const { cursor, outline } = this;
    const start = cursor.at;
    let anchor: Anchor | undefined;
    let tag: string | undefined;
    do {
      if (cursor.code === BANG ? tag : anchor)
        throw cursor.syntaxError('a value has two anchors or two tags. Quote it');
      if (cursor.code === BANG) tag = this.take(TAG, 'a value starts with "!" but is no valid tag. Quote it')[0];
      else this.anchors.set(this.name(), (anchor = { entry, nodes: 0 }));
    } while (startsProperty(cursor) && cursor.indent === MID_LINE);
    const before = outline.count + this.aliased;
    let value = read();
    if (tag !== undefined && (typeof value !== 'object' || value === null)) {
      const text = typeof value === 'string' ? value : outline.text.slice(outline.valueStartOf(entry), cursor.lastEnd);
      value = applyTag(text, STANDARD_TAG.exec(tag)?.[1] ?? '');
      if (value === undefined) throw cursor.syntaxError('a value is not of the type that its tag names', start);
    }
    if (anchor) Object.assign(anchor, { value, nodes: outline.count + this.aliased - before + 1 });
    return value;
  }

  /** `depth` is the nesting at the alias itself. */
  alias(entry: OutlineEntry, depth: number): unknown {
    const inputError = (message: string): InputError => new InputError(message, this.outline.lines.lineAt(start));
    const start = this.cursor.at;
    const name = this.name();
    const anchor = this.anchors.get(name);
    if (anchor?.value === undefined) throw inputError(this.describeMissingAnchor(name, start));
    this.aliased += anchor.nodes;
    this.budget.nodes -= anchor.nodes;
    if (this.budget.nodes < 0) throw inputError(`Aliases expand to more than the limit of ${MAX_ALIASED_NODES} nodes.`);
    if (depth + measureDepth(anchor.value) > MAX_DEPTH) throw createTooDeepError(this.outline.lines.lineAt(start));
    this.outline.link(entry, anchor.entry);
    return anchor.value;
  }

  private describeMissingAnchor(name: string, start: number): string {
    const { text } = this.outline;
    if (this.anchors.has(name)) return 'An alias is inside the value that it refers to.';
    const isInEarlierDocument = text
      .slice(0, start)
      .split(`&${name}`)
      .slice(1)
      .some((rest) => /^\s/.test(rest));
    if (!isInEarlierDocument) return 'An alias names no anchor before it. Quote a value that starts with "*".';
    const cause = text.includes('postrenderer.helm.sh/')
      ? ' Helm 4 splits a List into documents before it runs any post-renderer.'
      : '';
    return `An alias refers to an anchor in another document, which YAML does not allow.${cause} Write the value out here.`;
  }

  private name(): string {
    return this.take(ANCHOR, 'a value starts with "&" or "*" but names no anchor. Quote it')[1] ?? '';
  }

  private take(pattern: RegExp, reason: string): RegExpExecArray {
    const match = this.cursor.match(pattern);
    if (match === null) throw this.cursor.syntaxError(reason);
    this.cursor.moveTo(match.index + match[0].length);
    return match;
  }
}

/** Each alias inside the value has passed the limits already, so this neither overflows the stack nor takes long. */
function measureDepth(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  return 1 + Object.values(value).reduce<number>((deepest, inner) => Math.max(deepest, measureDepth(inner)), 0);
}

/** Converts text to its tag's type, or returns undefined if it cannot. An unknown tag gives a string, as in kubectl. */
function applyTag(text: string, tag: string): unknown {
  if (tag === 'binary') return Buffer.from(text, 'base64').toString();
  if (!TYPES.has(tag)) return text;
  const value = resolvePlain(text);
  return typeof value === TYPES.get(tag) ? value : undefined;
}
