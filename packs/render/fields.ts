import { merge } from '../../policies/resize/merge-patch';
import { isObject, type JsonObject } from '../../policies/util/json';
import { listAt, peek, peekText } from '../../policies/kubernetes/field-reader';
import { groupOf } from '../../policies/workloads/kinds';

// These helpers read and merge untyped objects. A field of the wrong type is treated as missing.
export { listAt, peek, peekText };

export function textsAt(root: unknown, ...keys: string[]): string[] {
  return listAt(root, ...keys).filter((item) => typeof item === 'string');
}

export function mapAt(root: unknown, ...keys: string[]): JsonObject {
  const value = peek(root, ...keys);
  return isObject(value) ? value : {};
}

/** Reads a field that is a string in its schema, but that YAML may have parsed as a number or a boolean. */
export function scalarAt(root: unknown, ...keys: string[]): string | undefined {
  const value = peek(root, ...keys);
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : peekText(value);
}

export function nameOf(object: unknown): string {
  return scalarAt(object, 'metadata', 'name') ?? '';
}

export function namespaceOf(object: unknown): string | undefined {
  return scalarAt(object, 'metadata', 'namespace');
}

export function kindOf(object: unknown): string {
  return peekText(object, 'kind') ?? '';
}

/** Returns the API group and the kind, as in `argoproj.io/Application`. */
export function typeOf(object: unknown): string {
  return `${groupOf(peekText(object, 'apiVersion') ?? '')}/${kindOf(object)}`;
}

/** Two objects with the same identity are the same object in a cluster. */
export function identityOf(object: unknown): string {
  return `${typeOf(object)}/${namespaceOf(object) ?? ''}/${nameOf(object)}`;
}

/** Applies a JSON merge patch, in which a null removes its key. */
export function patched(original: JsonObject, patch: JsonObject): JsonObject {
  return merge(original, patch, false) as JsonObject;
}

/** Merges maps as Helm merges values files. A null is kept, so that it can later remove a default of the chart. */
export function overlaid(lower: JsonObject, upper: JsonObject): JsonObject {
  const merged = new Map(Object.entries(lower));
  for (const [key, value] of Object.entries(upper)) {
    const below = merged.get(key);
    merged.set(key, isObject(below) && isObject(value) ? overlaid(below, value) : value);
  }
  return Object.fromEntries(merged);
}
