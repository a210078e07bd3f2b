import type { Edit } from '../util/edit';
import { isList, isObject, type JsonObject } from '../util/json';
import type { Path } from '../util/path';

/** The fewest edits that lead to what a series of edits has made. What one added and a later one removed leaves no trace. */
export function editsBetween(before: unknown, after: unknown, path: Path = []): Edit[] {
  if (Object.is(before, after)) return [];
  if (isList(before) && isList(after))
    return after.flatMap((item, index) => editsBetween(before[index], item, [...path, index]));
  if (!isObject(after)) return [{ path, value: typeof after === 'string' ? after : null }];
  const old: JsonObject = isObject(before) ? before : {};
  return Object.keys({ ...old, ...after }).flatMap((key) => editsBetween(old[key], after[key], [...path, key]));
}
