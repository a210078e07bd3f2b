import { isList, isObject, type JsonObject } from './json';
import type { Path } from './path';

/** A change to one field. It is plain data, so each host can apply it in its own way. `null` removes the field. */
export interface Edit {
  readonly path: Path;
  readonly value: string | null;
}

/** Applies edits to the object itself, creating missing maps. Nothing is copied, so Pulumi's secrets stay secret. */
export function applyInPlace(root: JsonObject, edits: readonly Edit[]): void {
  for (const { path, value } of edits) {
    let parent: JsonObject | undefined = root;
    for (const step of path.slice(0, -1)) {
      if (parent !== undefined && value !== null) parent[step] ??= {};
      parent = parent?.[step] as JsonObject | undefined;
    }
    const key = String(path.at(-1));
    if (!isObject(parent)) continue;
    if (value === null) Reflect.deleteProperty(parent, key);
    else parent[key] = value;
  }
}

/**
 * Returns an edited copy. Only the maps and lists on the edited paths are copied, so another object that shares one of
 * them is not affected.
 */
export function withEdits<T>(root: T, edits: readonly Edit[]): T {
  return edits.reduce<unknown>((edited, { path, value }) => withValue(edited, path, 0, value), root) as T;
}

function withValue(node: unknown, path: Path, depth: number, value: string | null): unknown {
  const step = path[depth];
  if (step === undefined) return value;
  if (isList(node)) return node.map((item, index) => (index === step ? withValue(item, path, depth + 1, value) : item));
  const copy: JsonObject = isObject(node) ? { ...node } : {};
  if (value === null && !(step in copy)) return node;
  if (value === null && depth === path.length - 1) Reflect.deleteProperty(copy, step);
  else copy[step] = withValue(copy[step], path, depth + 1, value);
  return copy;
}
