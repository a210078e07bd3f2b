import { InputError } from '../util/input-error';
import { isList, isObject, type JsonObject } from '../util/json';
import { formatPath, type Path } from '../util/path';
import { peek } from '../kubernetes/field-reader';

/** The lists in a pod that a strategic merge patch merges item by item, each with the field that identifies an item. */
const MERGE_KEYS = new Map([
  ...[
    'containers',
    'initContainers',
    'ephemeralContainers',
    'env',
    'volumes',
    'imagePullSecrets',
    'resourceClaims',
    'schedulingGates',
  ].map((list): [string, string] => [list, 'name']),
  ['ports', 'containerPort'],
  ['volumeMounts', 'mountPath'],
]);

/**
 * Applies a JSON merge patch, or with `isStrategic` the strategic merge patch that `kubectl patch` uses by default.
 * Neither input is modified.
 */
export function applyMergePatch(original: unknown, patch: unknown, isStrategic: boolean, path: Path = []): unknown {
  const mergeKey = isStrategic ? MERGE_KEYS.get(String(path.at(-1))) : undefined;
  if (isList(patch) && mergeKey !== undefined)
    return mergeList(isList(original) ? original : [], patch, mergeKey, path);
  if (!isObject(patch)) return patch;
  const directive = isStrategic ? patch.$patch : undefined;
  if (directive === 'delete') return {};
  if (directive !== undefined && directive !== 'replace' && directive !== 'merge')
    throw createPatchError(path, 'has an unknown $patch directive');
  const merged = new Map(isObject(original) && directive !== 'replace' ? Object.entries(original) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (isStrategic && key.startsWith('$')) continue;
    if (value === null) merged.delete(key);
    else merged.set(key, applyMergePatch(merged.get(key), value, isStrategic, [...path, key]));
  }
  return Object.fromEntries(merged);
}

function mergeList(original: readonly unknown[], patch: readonly unknown[], key: string, path: Path): unknown[] {
  const replaces = (item: unknown): boolean => peek(item, '$patch') === 'replace' && peek(item, key) === undefined;
  if (patch.some(replaces)) return patch.filter((item) => !replaces(item));
  const items = patch.map((item, index): JsonObject => {
    if (isObject(item) && item[key] !== undefined) return item;
    throw createPatchError([...path, index], `has no ${key} to merge by`);
  });
  const indexOf = (item: unknown): number => original.findIndex((each) => peek(each, key) === peek(item, key));
  const mergeItem = (item: JsonObject): unknown =>
    applyMergePatch(original[indexOf(item)], item, true, [...path, items.indexOf(item)]);
  const kept = items.filter((item) => item.$patch !== 'delete');
  // The items that the patch names take the patch's order, as they do in Kubernetes.
  const matched = kept.filter((item) => indexOf(item) >= 0).map(mergeItem);
  const existing = original.flatMap((each, index) => {
    const item = items.find((candidate) => indexOf(candidate) === index);
    return item === undefined ? [each] : item.$patch === 'delete' ? [] : matched.splice(0, 1);
  });
  return [...kept.filter((item) => indexOf(item) < 0).map(mergeItem), ...existing];
}

function createPatchError(path: Path, complaint: string): InputError {
  return new InputError(`The patch does not apply: ${formatPath(path) || 'it'} ${complaint}.`);
}
