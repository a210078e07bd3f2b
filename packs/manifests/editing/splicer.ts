import type { Edit } from '../../../policies/util/edit';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import type { OutlineEntry, YamlOutline } from '../yaml/outline';
import { MapEditor } from './map-editor';
import type { Splice } from './splices';
import { holdsQuantities, type ValueContext, type DocumentStyle } from './style';
import { copyWithEdits, isCollection, isSameScalar } from './values';

export const UNSAFE_TO_EDIT = 'it is written in a form that podfit cannot edit without changing something else';

/** A parsed value, with its entry in the outline. */
export interface YamlNode<Value = unknown> {
  readonly entry: OutlineEntry;
  readonly value: Value;
  /** The node's own key, and the key of the map that holds it. */
  readonly key?: string | number;
  readonly parentKey?: string | number;
  readonly isInFlow?: boolean;
}

/** Compares a document's value before and after some edits, and computes the smallest changes to its text. */
export class Splicer {
  private readonly maps: MapEditor;

  constructor(
    private readonly outline: YamlOutline,
    private readonly root: YamlNode<JsonObject>,
    private readonly style: DocumentStyle,
  ) {
    this.maps = new MapEditor(outline, style);
  }

  /** Returns the splices for the edits, or the reason why they cannot be made. */
  computeSplices(edits: readonly Edit[]): Splice[] | string {
    const skipReason = this.findSkipReason(edits);
    if (skipReason !== undefined) return skipReason;
    // Start at the deepest node that all the paths share, so that editing one item of a List does not visit the others.
    let [yamlNode, depth] = [this.root, 0];
    for (const step of edits[0]?.path ?? []) {
      const isCommon = edits.every(({ path }) => path[depth] === step && depth < path.length - 1);
      const inner = isCommon ? this.findChild(yamlNode, step) : undefined;
      if (!isCollection(inner?.value)) break;
      [yamlNode, depth] = [inner as YamlNode<JsonObject>, depth + 1];
    }
    const rest = edits.map(({ path, value }) => ({ path: path.slice(depth), value }));
    return this.change(yamlNode, copyWithEdits(yamlNode.value, rest));
  }

  /** Returns why the edits cannot all be made, as far as their paths show: for example, one goes through an alias. */
  findSkipReason(edits: readonly Edit[]): string | undefined {
    return edits.map((edit) => this.findEditSkipReason(edit)).find((skipReason) => skipReason !== undefined);
  }

  private findEditSkipReason({ path, value }: Edit): string | undefined {
    const { outline } = this;
    const shared = (): string => {
      const name = String(path.at(-2));
      return `its ${name.endsWith('s') ? name : 'fields'} are reached through an anchor that is used elsewhere too`;
    };
    let { entry } = this.root;
    let node: unknown = this.root.value;
    for (const [depth, step] of path.entries()) {
      if (outline.isShared(entry)) return shared();
      if (node == null) return typeof step === 'number' && value !== null ? UNSAFE_TO_EDIT : undefined;
      const isLast = depth === path.length - 1;
      if (!isCollection(node) || isList(node) !== (typeof step === 'number') || (isLast && isList(node)))
        return UNSAFE_TO_EDIT;
      const inner = outline.find(entry, step);
      if (inner === undefined) return isList(node) ? UNSAFE_TO_EDIT : undefined;
      if (!outline.isOwn(inner, entry)) {
        // A new key can override a merged one, unless the map already has that key and would then have it twice.
        const isWritten = outline.childrenOf(entry).some((child) => outline.hasName(child, String(step)));
        return isLast && value !== null && !isWritten ? undefined : shared();
      }
      [entry, node] = [inner, node[step]];
    }
    return outline.isShared(entry) && outline.text[outline.valueStartOf(entry)] !== '*' ? shared() : undefined;
  }

  /** Returns a child node, or undefined if the key is missing or comes from an alias or a merge. */
  private findChild(
    { entry, value, key, isInFlow }: YamlNode<JsonObject>,
    step: string | number,
  ): YamlNode | undefined {
    const { outline } = this;
    const inner = outline.find(entry, step);
    if (inner === undefined || !outline.isOwn(inner, entry)) return undefined;
    const opener = outline.text[outline.valueStartOf(entry)];
    return {
      entry: inner,
      value: value[step],
      key: step,
      parentKey: key,
      isInFlow: isInFlow === true || opener === '{' || opener === '[',
    };
  }

  private change(yamlNode: YamlNode, wanted: unknown): Splice[] {
    const { entry, value, key, parentKey, isInFlow = false } = yamlNode;
    if (isSameScalar(value, wanted, parentKey)) return [];
    if (isList(value) && isList(wanted)) {
      return wanted.flatMap((item, index) => {
        const inner = item === value[index] ? undefined : this.findChild(yamlNode as YamlNode<JsonObject>, index);
        return inner ? this.change(inner, item) : [];
      });
    }
    if (isObject(wanted))
      return isObject(value)
        ? this.changeMap({ ...yamlNode, value }, wanted)
        : this.maps.fill(entry, wanted, { parentKey: key }, isInFlow);
    const [start, end] = [this.outline.valueStartOf(entry), this.outline.endOf(entry)];
    const text = this.style.scalar(String(wanted), {
      parentKey,
      quote: this.getQuote(entry),
      wasNumber: typeof value === 'number',
    });
    return [{ start, end, text: start === end ? ` ${text}` : text }];
  }

  private changeMap(yamlNode: YamlNode<JsonObject>, wanted: JsonObject): Splice[] {
    const { outline } = this;
    const { entry, value, key: parentKey, isInFlow = false } = yamlNode;
    const gone = new Set(Object.keys(value).filter((key) => !Object.hasOwn(wanted, key)));
    const renamed = new Set<OutlineEntry>();
    const splices: Splice[] = [];
    let added: JsonObject | undefined;
    for (const key of Object.keys(wanted)) {
      if (value[key] === wanted[key]) continue;
      const own = this.findChild(yamlNode, key);
      const oldName = own ? undefined : [...gone].find((name) => isSameScalar(value[name], wanted[key], parentKey));
      const old = oldName === undefined ? undefined : outline.find(entry, oldName);
      if (own) splices.push(...this.change(own, wanted[key]));
      else if (old === undefined || renamed.has(old)) (added ??= {})[key] = wanted[key];
      else {
        renamed.add(old);
        splices.push({ start: outline.startOf(old), end: outline.keyEndOf(old), text: this.style.key(key) });
      }
    }
    if (added === undefined && gone.size === 0) return splices;
    const isRemoved = (child: OutlineEntry): boolean =>
      gone.size > 0 && gone.has(outline.nameOf(child)) && !renamed.has(child);
    return [
      ...splices,
      ...this.maps.change(entry, { isRemoved, added, setting: this.getValueContext(yamlNode), isInFlow }),
    ];
  }

  /** A new quantity copies the quotes of a sibling that has a unit. A number's quotes say nothing about style. */
  private getValueContext({ entry, value, key: parentKey }: YamlNode<JsonObject>): ValueContext {
    if (!holdsQuantities(parentKey)) return { parentKey };
    const withUnit = Object.keys(value).find((key) => /[a-z]$/i.test(String(value[key])));
    const neighbour = withUnit === undefined ? undefined : this.outline.find(entry, withUnit);
    return { parentKey, quote: neighbour === undefined ? undefined : this.getQuote(neighbour) };
  }

  private getQuote(entry: OutlineEntry): string | undefined {
    const { outline } = this;
    const first = outline.text[outline.valueStartOf(entry)];
    return outline.valueStartOf(entry) < outline.endOf(entry) && (first === '"' || first === "'") ? first : undefined;
  }
}
