import { isList, isObject, type JsonObject } from '../../policies/json';

/**
 * A rendered object as cdk8s's YAML will have it. Above all, `undefined` is written as null, and a generated class
 * makes it of each quantity that a JSON patch gives as a plain string.
 */
export function asWritten(value: unknown): unknown {
  if (value === undefined) return null;
  if (typeof value === 'bigint') return Number(value);
  if (isList(value)) return Array.from(value, asWritten);
  if (!isObject(value)) return value;
  if (value instanceof Map) return asWritten(Object.fromEntries(value));
  if (typeof value.toJSON === 'function') return asWritten((value as { toJSON(): unknown }).toJSON());
  const written: JsonObject = {};
  for (const key of Object.keys(value)) written[key] = asWritten(value[key]);
  return written;
}
