import type { Edit } from '../util/edit';
import { isList, isObject, type JsonObject } from '../util/json';
import type { Path } from '../util/path';

/**
 * Returns the fewest edits that turn `before` into `after`. This collapses a series of edits: a field that one added
 * and a later one removed does not appear.
 */
export function computeEdits(before: unknown, after: unknown, path: Path = []): Edit[] {
  if (Object.is(before, after)) return [];
  if (isList(before) && isList(after))
    return after.flatMap((item, index) => computeEdits(before[index], item, [...path, index]));
  if (!isObject(after)) return [{ path, value: typeof after === 'string' ? after : null }];
  const old: JsonObject = isObject(before) ? before : {};
  return Object.keys({ ...old, ...after }).flatMap((key) => computeEdits(old[key], after[key], [...path, key]));
}
