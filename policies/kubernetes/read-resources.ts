import type { JsonObject } from '../util/json';
import type { Problem } from '../util/problem';
import { appendToPath, type Path } from '../util/path';
import { isUnresolved, describeType, createFieldProblem, UNKNOWN, type FieldReader } from './field-reader';
import type { ResourceBlock, ResourceList } from './pod';
import { MAX_EXPONENT, MAX_LENGTH, parseQuantity, type Quantity, type QuantityError } from './quantity';
import { isTooSmall } from './small-memory';

export const NO_RESOURCES: ResourceList = new Map();
const BLOCK_KEYS = ['requests', 'limits', 'claims'];

/** Reads the `resources` of a container or of a pod's spec. */
export function readResourceBlock(owner: JsonObject, name: string, path: Path, reader: FieldReader): ResourceBlock {
  const blockPath = appendToPath(path, 'resources');
  // If `resources` is null because `requests` or `limits` lost their indent, only the misplaced key is reported.
  const isMisindented = owner.resources === null && (owner.requests ?? owner.limits) != null;
  const block = (isMisindented ? undefined : readMap(owner.resources, blockPath, reader)) ?? {};
  for (const key in block) {
    if (BLOCK_KEYS.includes(key)) continue;
    const complaint = 'is not a field, so it sets nothing. Quantities go under requests or limits.';
    reader.ignored.push(createFieldProblem([...blockPath, key], complaint));
  }
  const unknown: string[] = [];
  const requests = readQuantityMap(block.requests, appendToPath(blockPath, 'requests'), reader, unknown);
  const limits = readQuantityMap(block.limits, appendToPath(blockPath, 'limits'), reader, unknown);
  return {
    name,
    path,
    // If a request or its limit is unknown, drop both. Keeping one could fail validation although the input is valid.
    requests: without(requests, unknown),
    limits: without(limits, unknown),
    hasClaims: Array.isArray(block.claims) && block.claims.length > 0,
  };
}

/**
 * Reads a map of quantities. A resource other than CPU and memory does not affect the size, so if its value is unknown
 * it is left out and its name is added to `unknown`.
 */
export function readQuantityMap(value: unknown, path: Path, reader: FieldReader, unknown?: string[]): ResourceList {
  const entries = readMap(value, path, reader);
  if (entries === undefined) return NO_RESOURCES;
  const list = new Map<string, Quantity>();
  for (const resource in entries) {
    const entry = entries[resource];
    if (entry === undefined) continue;
    if (resource !== 'cpu' && resource !== 'memory' && isUnresolved(entry)) {
      unknown?.push(resource);
      continue;
    }
    const amount = parsed.get(entry) ?? readQuantity(entry, [...path, resource], reader);
    list.set(resource, amount);
    if (isTooSmall(amount, path.at(-1), resource))
      reader.smallMemory.push({
        path: [...path, resource],
        text: typeof entry === 'string' ? entry : JSON.stringify(entry),
        amount,
      });
  }
  return list;
}

function readMap(value: unknown, path: Path, reader: FieldReader): JsonObject | undefined {
  if (value === null) reader.ignored.push(describeNullField(path, 'not set'));
  return reader.recordPlaceholder(value, path) ? undefined : reader.map(value, path);
}

function describeNullField(path: Path, meaning: string): Problem {
  return createFieldProblem(path, `is null, which Kubernetes reads as ${meaning}.`, [
    { text: 'fill it in or remove it', edits: [{ path, value: null }] },
  ]);
}

// Manifests repeat a few dozen quantities many thousand times, so each is parsed once.
const parsed = new Map<unknown, Quantity>();
const MAX_CACHED = 4096;

function readQuantity(value: unknown, path: Path, reader: FieldReader): Quantity {
  if (reader.recordPlaceholder(value, path)) return 0n;
  if (value === UNKNOWN) reader.unknowns.push(path);
  else if (value === null) reader.ignored.push(describeNullField(path, 'zero'));
  else if (typeof value !== 'string' && typeof value !== 'number') {
    reader.problem(path, `is ${describeType(value)}, but must be a quantity such as ${getExampleQuantity(path)}.`);
  } else {
    const amount = parseQuantity(String(value).trim());
    if (typeof amount === 'bigint' && amount >= 0n) {
      if (parsed.size < MAX_CACHED) parsed.set(value, amount);
      return amount;
    }
    reader.problem(path, `is ${reader.quote(String(value))}, ${describeQuantityError(amount, path)}`);
  }
  return 0n;
}

function describeQuantityError(amount: Quantity | QuantityError, path: Path): string {
  if (amount === 'malformed') return `which is not a quantity. Write it like ${getExampleQuantity(path)}.`;
  if (amount === 'out-of-range') return `past the limit of ${MAX_LENGTH} characters or exponent ${MAX_EXPONENT}.`;
  return 'but must not be negative.';
}

function getExampleQuantity(path: Path): string {
  return String(path.at(-1)).endsWith('cpu') ? '500m or 2' : '512Mi or 2Gi';
}

function without(list: ResourceList, resources: readonly string[]): ResourceList {
  return resources.length === 0 ? list : new Map([...list].filter(([resource]) => !resources.includes(resource)));
}
