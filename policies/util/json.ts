import type { Path } from './path';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/** Also takes apart what YAML aliases share, which structuredClone would not. */
export function deepCopy(value: unknown): JsonObject {
  return JSON.parse(JSON.stringify(value)) as JsonObject;
}

/** For a path that is known to lead through maps and lists alone. */
export function valueAt(root: unknown, path: Path): unknown {
  let node = root;
  for (const step of path) node = (node as JsonObject | undefined)?.[step];
  return node;
}

/** A record while it is being built. */
export type Draft<Fields> = { -readonly [Key in keyof Fields]: Fields[Key] };
