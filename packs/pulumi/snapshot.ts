import { isList, type JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import { peek, UNKNOWN } from '../../policies/kubernetes/field-reader';

/**
 * Makes a plain copy of a resource's props. In a preview, reading a value that is not known yet throws, so the copy has
 * UNKNOWN there. The copy is only read, and never returned to Pulumi.
 */
export function snapshot(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const copy = (isList(value) ? [] : {}) as JsonObject;
  for (const key of Object.keys(value)) copy[key] = snapshotField(value as JsonObject, key);
  return copy;
}

export function snapshotField(owner: JsonObject, key: string): unknown {
  return snapshot(readField(owner, key));
}

/** Returns the value at a path in a resource's props, or UNKNOWN. It copies nothing. */
export function readPath(props: JsonObject, path: Path): unknown {
  const step = (node: unknown, key: Path[number]): unknown =>
    typeof node === 'object' && node !== null
      ? readField(node as JsonObject, key)
      : node === UNKNOWN
        ? node
        : undefined;
  return path.reduce(step, props);
}

function readField(owner: JsonObject, key: Path[number]): unknown {
  try {
    return owner[key];
  } catch (error) {
    // `instanceof` would fail if the pack loads a different copy of the Pulumi SDK than this package does.
    if (peek(error, 'unknownTypeSentinel') !== undefined) return UNKNOWN;
    throw error;
  }
}
