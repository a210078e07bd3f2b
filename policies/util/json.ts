import type { Path } from './path';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/** Unlike `structuredClone`, this also makes separate copies of the values that YAML aliases share. */
export function deepCopy(value: unknown): JsonObject {
  return JSON.parse(JSON.stringify(value)) as JsonObject;
}

/** Returns the value at a path. The caller must know that the path leads only through maps and lists. */
export function getValueAt(root: unknown, path: Path): unknown {
  return path.reduce((node, step) => (node as JsonObject | undefined)?.[step], root);
}

/** Removes `readonly` from a record's fields, for use while the record is being built. */
export type Mutable<Fields> = { -readonly [Key in keyof Fields]: Fields[Key] };
