import { isList, isObject, type JsonObject } from '../../policies/util/json';

/**
 * A rendered object as cdk8s's YAML will have it, where `undefined` is null. A generated class makes `undefined` of
 * each quantity that a JSON patch gives as a plain string.
 */
export function asWritten(value: unknown): unknown {
  if (isList(value)) return value.map(asWritten);
  if (!isObject(value)) return value ?? null;
  const written: JsonObject = {};
  for (const key of Object.keys(value)) written[key] = asWritten(value[key]);
  return written;
}
