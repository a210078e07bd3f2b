import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import type { DroppedText } from '../document';
import type { OutlineEntry, YamlOutline } from './outline';

/** The keys that start a Kubernetes object. When one of them repeats, a new object has begun. */
const OBJECT_START_KEYS = ['apiVersion', 'kind', 'metadata'];

/**
 * Detects objects that have no `---` between them, or List items that have no dash. YAML reads them as one map in which
 * the last of each key wins, so all but the last object vanish. This reports them, and deletes from the last object the
 * keys that only the earlier ones had.
 */
export function separateObjects(value: unknown, entry: OutlineEntry, outline: YamlOutline): DroppedText[] | undefined {
  if (!isObject(value)) return undefined;
  const own = separate(value, entry, outline, 'a --- seems to be missing');
  const { items } = value;
  const list = isList(items) ? outline.find(entry, 'items') : undefined;
  if (!isList(items) || list === undefined) return own && [own];
  const inner = outline.childrenOf(list).flatMap((item, index) => {
    const object = items[index];
    return (isObject(object) ? separate(object, item, outline, "an item's dash seems to be missing") : undefined) ?? [];
  });
  return own ? [own, ...inner] : inner;
}

function separate(
  object: JsonObject,
  entry: OutlineEntry,
  outline: YamlOutline,
  cause: string,
): DroppedText | undefined {
  const pairs = outline.childrenOf(entry);
  const kinds = pairs.filter((pair) => outline.hasName(pair, 'kind'));
  if (kinds.length < 2) return undefined;
  const names = pairs.map((pair) => outline.nameOf(pair));
  const written = new Set(kinds.map((kind) => outline.text.slice(outline.valueStartOf(kind), outline.endOf(kind))));
  // Nothing is lost when a `kind` line is only pasted twice.
  if (written.size === 1 && names.indexOf('metadata') === names.lastIndexOf('metadata')) return undefined;

  const starts = [0];
  for (const [index, name] of names.entries())
    if (OBJECT_START_KEYS.includes(name) && names.indexOf(name, starts.at(-1)) < index) starts.push(index);
  const kept = new Set(names.slice(starts.at(-1)));
  if (kept.has('kind') && kept.has('metadata'))
    for (const name of names)
      if (!kept.has(name) && !OBJECT_START_KEYS.includes(name)) Reflect.deleteProperty(object, name);
  const line = outline.lines.lineAt(outline.startOf(pairs[starts[1] ?? 0] ?? entry));
  return {
    line,
    reason: `${cause} before line ${line}`,
    advice: `Of the ${kinds.length} objects that run together, kubectl takes only the last, and podfit has checked only that.`,
  };
}
