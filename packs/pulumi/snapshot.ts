import { isList, type JsonObject } from '../../policies/util/json';
import { peek, UNKNOWN } from '../../policies/kubernetes/field-reader';

/**
 * Makes a plain copy of a resource's props. In a preview, reading a value that is not known yet throws, so the copy has
 * UNKNOWN there. The copy is only read, and never returned to Pulumi.
 */
export function snapshot(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const read = (key: string): unknown => snapshotField(value as JsonObject, key);
  const keys = Object.keys(value);
  return isList(value) ? keys.map(read) : Object.fromEntries(keys.map((key) => [key, read(key)]));
}

export function snapshotField(owner: JsonObject, key: string): unknown {
  try {
    return snapshot(owner[key]);
  } catch (error) {
    // `instanceof` would fail if the pack loads a different copy of the Pulumi SDK than this package does.
    if (peek(error, 'unknownTypeSentinel') !== undefined) return UNKNOWN;
    throw error;
  }
}
