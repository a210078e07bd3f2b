import { applyMergePatch } from '../../policies/resize/merge-patch';
import { isList, isObject, type JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import { peekList, peek, peekText } from '../../policies/kubernetes/field-reader';
import { getApiGroup } from '../../policies/workloads/kinds';

// These helpers read and merge untyped objects. A field of the wrong type is treated as missing.
export { peekList, peek, peekText };

export function peekTexts(root: unknown, ...keys: string[]): string[] {
  return peekList(root, ...keys).filter((item) => typeof item === 'string');
}

export function peekMap(root: unknown, ...keys: string[]): JsonObject {
  const value = peek(root, ...keys);
  return isObject(value) ? value : {};
}

/** Reads a field that is a string in its schema, but that YAML may have parsed as a number or a boolean. */
export function peekScalar(root: unknown, ...keys: string[]): string | undefined {
  const value = peek(root, ...keys);
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : peekText(value);
}

export function peekName(object: unknown): string {
  return peekScalar(object, 'metadata', 'name') ?? '';
}

export function peekNamespace(object: unknown): string | undefined {
  return peekScalar(object, 'metadata', 'namespace');
}

export function peekKind(object: unknown): string {
  return peekText(object, 'kind') ?? '';
}

/** Returns the API group and the kind, as in `argoproj.io/Application`. */
export function getGroupKind(object: unknown): string {
  return `${getApiGroup(peekText(object, 'apiVersion') ?? '')}/${peekKind(object)}`;
}

/** Two objects with the same identity are the same object in a cluster. */
export function getObjectKey(object: unknown): string {
  return `${getGroupKind(object)}/${peekNamespace(object) ?? ''}/${peekName(object)}`;
}

/** Applies a JSON merge patch, in which a null removes its key. */
export function mergePatchObject(original: JsonObject, patch: JsonObject): JsonObject {
  return applyMergePatch(original, patch, false) as JsonObject;
}

/** Merges maps as Helm merges values files. A null is kept, so that it can later remove a default of the chart. */
export function mergeValues(lower: JsonObject, upper: JsonObject): JsonObject {
  const merged = new Map(Object.entries(lower));
  for (const [key, value] of Object.entries(upper)) {
    const below = merged.get(key);
    merged.set(key, isObject(below) && isObject(value) ? mergeValues(below, value) : value);
  }
  return Object.fromEntries(merged);
}

/** Returns a copy with each string changed. A string value may become any value, but a key must stay a string. */
export function mapStrings(
  root: unknown,
  changeValue: (text: string, path: Path) => unknown,
  changeKey: (text: string) => string = (text) => text,
): unknown {
  const visit = (value: unknown, path: Path): unknown => {
    if (typeof value === 'string') return changeValue(value, path);
    if (isList(value)) return value.map((item, index) => visit(item, [...path, index]));
    if (!isObject(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [changeKey(key), visit(inner, [...path, key])]),
    );
  };
  return visit(root, []);
}
