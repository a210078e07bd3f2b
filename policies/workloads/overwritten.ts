import { DEFAULT_NAMESPACE, type Identity } from './identity';
import { getApiGroup } from './kinds';
import type { Placed } from './place';

type Named = Identity & { readonly hasFixedName: boolean };

/** Finds the objects that a later copy in the same file or stream overwrites, since objects are applied in order. */
export function findOverwritten<Item extends Placed<object>>(
  items: readonly Item[],
  getObject: (item: Item) => Named,
): Set<Item> {
  const latest = new Map<string, Item[]>();
  const replaced = new Set<Item>();
  // Few objects share a name, and only those need the full key.
  const [seen, shared] = [new Set<string>(), new Set<string>()];
  for (const item of items) {
    const { name } = getObject(item);
    (seen.has(name) ? shared : seen).add(name);
  }
  for (const item of shared.size > 0 ? items : []) {
    const { apiVersion, kind, namespace, name, hasFixedName } = getObject(item);
    const stream = item.place.stream ?? item.place.file;
    if (stream === undefined || !hasFixedName || !shared.has(name)) continue;
    const key = `${stream}\n${getApiGroup(apiVersion)}/${kind}/${namespace ?? DEFAULT_NAMESPACE}/${name}`;
    const earlier = latest.get(key) ?? [];
    // The pod templates of one object share its root, and do not overwrite each other.
    const isSibling = earlier[0]?.root === item.root && getObject(item).part !== undefined;
    if (!isSibling) for (const each of earlier.splice(0)) replaced.add(each);
    earlier.push(item);
    latest.set(key, earlier);
  }
  return replaced;
}
