import { applyInPlace, type Edit } from '../../../policies/util/edit';
import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { holdsQuantities } from './style';

export function isCollection(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null;
}

/**
 * Returns a copy of the value with the edits applied. Unlike `withEdits`, it copies each map and list only once, which
 * matters for a List with an edit in each of many items.
 */
export function copyWithEdits(value: JsonObject, edits: readonly Edit[]): JsonObject {
  const copies = new Set<unknown>();
  const copyOnce = (node: JsonObject): JsonObject => {
    if (copies.has(node)) return node;
    const copy = (isList(node) ? [...node] : { ...node }) as JsonObject;
    copies.add(copy);
    return copy;
  };
  const root = copyOnce(value);
  for (const { path } of edits) {
    let parent = root;
    for (const step of path.slice(0, -1)) {
      const child = parent[step];
      if (!isCollection(child)) break;
      parent = parent[step] = copyOnce(child);
    }
  }
  applyInPlace(root, edits);
  return root;
}

/**
 * Compares two scalars. A quantity may be written as a number where a string is wanted. `parentKey` is the key of the
 * enclosing map.
 */
export function isSameScalar(
  read: unknown,
  wanted: unknown,
  parentKey: string | number | undefined,
  allowsNumbers = holdsQuantities,
): boolean {
  return Object.is(read, wanted) || (typeof read === 'number' && allowsNumbers(parentKey) && String(read) === wanted);
}

/** Whether a parsed value deeply equals the wanted one, with scalars compared by `isSameScalar`. */
export function isSameValue(
  read: unknown,
  wanted: unknown,
  allowsNumbers = holdsQuantities,
  key?: string,
  parentKey?: string,
): boolean {
  if (isList(wanted))
    return (
      isList(read) &&
      read.length === wanted.length &&
      wanted.every((item, index) => isSameValue(read[index], item, allowsNumbers))
    );
  if (!isObject(wanted)) return isSameScalar(read, wanted, parentKey, allowsNumbers);
  if (!isObject(read)) return false;
  let count = 0;
  for (const inner in wanted) {
    if (!isSameValue(read[inner], wanted[inner], allowsNumbers, inner, key)) return false;
    count++;
  }
  return count === Object.keys(read).length;
}
