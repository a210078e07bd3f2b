import { isList, type JsonObject } from '../../policies/util/json';
import { peek, UNKNOWN } from '../../policies/kubernetes/field-reader';

/** A plain copy to read from, in which values that would throw are UNKNOWN. It never goes back to Pulumi. */
export function snapshot(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const read = (key: string): unknown => snapshotOf(value as JsonObject, key);
  const keys = Object.keys(value);
  return isList(value) ? keys.map(read) : Object.fromEntries(keys.map((key) => [key, read(key)]));
}

export function snapshotOf(owner: JsonObject, key: string): unknown {
  try {
    return snapshot(owner[key]);
  } catch (error) {
    // Not instanceof: the pack may load another copy of the SDK than this package would.
    if (peek(error, 'unknownTypeSentinel') !== undefined) return UNKNOWN;
    throw error;
  }
}
