import { isList, isObject, type JsonObject } from '../../policies/util/json';

/**
 * Copies a rendered object with every `undefined` replaced by null, as cdk8s does when it writes YAML. This matters
 * because a generated class turns a quantity into `undefined` when a JSON patch gives it as a plain string.
 */
export function undefinedToNull(value: unknown): unknown {
  if (isList(value)) return value.map(undefinedToNull);
  if (!isObject(value)) return value ?? null;
  const written: JsonObject = {};
  for (const key of Object.keys(value)) written[key] = undefinedToNull(value[key]);
  return written;
}
