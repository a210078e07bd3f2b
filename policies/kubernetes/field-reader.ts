import { isList, isObject, type JsonObject } from '../util/json';
import { suggestName } from '../util/nearest';
import type { Problem, Suggestion } from '../util/problem';
import { formatPath, type Path } from '../util/path';
import { listSome } from '../util/words';
import { findPlaceholder, type Placeholder } from './placeholder';
import type { SmallMemory } from './small-memory';

/** Stands for a value that a host cannot know yet, such as a Pulumi output during a preview. */
export const UNKNOWN: unique symbol = Symbol.for('podfit.unknown');

/** Quotes text from a manifest for a message. A host that cannot recognize secrets uses one that shows less. */
export type Quote = (text: string) => string;

const MAX_QUOTE_LENGTH = 60;

export const quoteText: Quote = (text) =>
  JSON.stringify(text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text);

/** Shows only text that looks like a quantity or a boolean, since any other text could be a secret. */
export const quoteQuantitiesOnly: Quote = (text) =>
  /^(|[-+]?[\d.,_ ]{1,12}[a-z]{0,5}|true|false|yes|no|on|off)$/i.test(text) ? quoteText(text) : 'a text (not shown)';

export function describeType(value: unknown): string {
  if (value === null) return 'null';
  if (isList(value)) return 'a list';
  return isObject(value) ? 'a map' : `a ${typeof value}`;
}

/**
 * Reads typed values from untrusted input, and collects the errors instead of throwing. As in Kubernetes, a null field
 * counts as absent.
 */
export class FieldReader {
  /** Values that Kubernetes would refuse to decode. */
  readonly problems: Problem[] = [];
  /** Values that Kubernetes accepts but does not use as their author meant. */
  readonly ignored: Problem[] = [];
  /** The fields whose values are not known yet. */
  readonly unknowns: Path[] = [];
  readonly placeholders: Placeholder[] = [];
  readonly smallMemory: SmallMemory[] = [];

  constructor(readonly quote: Quote = quoteText) {}

  get isComplete(): boolean {
    return this.problems.length === 0 && this.unknowns.length === 0;
  }

  map(value: unknown, path: Path): JsonObject | undefined {
    if (isObject(value)) return value;
    this.reject(value, path, 'a map');
    return undefined;
  }

  list(value: unknown, path: Path): unknown[] {
    if (isList(value)) return value;
    this.reject(value, path, 'a list');
    return [];
  }

  text(value: unknown, path: Path): string | undefined {
    if (typeof value === 'string') return value;
    this.reject(value, path, 'a string');
    return undefined;
  }

  count(value: unknown, path: Path): number | undefined {
    if (typeof value !== 'number') this.reject(value, path, 'a whole number');
    else if (Number.isSafeInteger(value) && value >= 0) return value;
    else this.problem(path, `is ${value}, but must be a whole number from 0.`);
    return undefined;
  }

  requiredMap(value: unknown, path: Path): JsonObject | undefined {
    if (value === undefined) this.problem(path, 'is missing.');
    else if (value === null) this.problem(path, 'is null, but must be a map.');
    return this.map(value, path);
  }

  /** Follows `keys` from the root, and reports any map on the way that is missing. A number selects a list item. */
  descend(root: JsonObject, keys: Path): JsonObject | undefined {
    let node: JsonObject | undefined = root;
    for (let depth = 0; depth < keys.length && node !== undefined; depth++) {
      const child: unknown = node[keys[depth] ?? ''];
      if (isObject(child)) node = child;
      else if (isList(child) && typeof keys[depth + 1] === 'number') node = Object.fromEntries(child.entries());
      else node = this.requiredMap(child, keys.slice(0, depth + 1));
    }
    return node;
  }

  /** If the value contains a placeholder, records the field as unknown and returns true. */
  recordPlaceholder(value: unknown, path: Path): boolean {
    const text = findPlaceholder(value);
    if (text === undefined) return false;
    this.unknowns.push(path);
    this.placeholders.push({ path, text });
    return true;
  }

  /** Records the keys that are not in `fields`, because Kubernetes drops the fields that it does not know. */
  recordUnknownKeys(map: JsonObject, path: Path, fields: readonly string[]): void {
    for (const key of Object.keys(map)) {
      if (fields.includes(key) || map[key] === undefined) continue;
      this.ignored.push(
        createFieldProblem([...path, key], `is not a field, so it sets nothing. ${suggestName(key, fields)}`),
      );
    }
  }

  problem(path: Path, complaint: string): void {
    this.problems.push(createFieldProblem(path, complaint));
  }

  private reject(value: unknown, path: Path, expected: string): void {
    if (value === UNKNOWN) this.unknowns.push(path);
    else if (value !== undefined && value !== null && !this.recordPlaceholder(value, path)) {
      this.problem(path, `is ${describeType(value)}, but must be ${expected}.`);
    }
  }
}

/** Creates a problem whose message is the field's path followed by the complaint. */
export function createFieldProblem(path: Path, complaint: string, suggestions?: Problem['suggestions']): Problem {
  return { message: `${formatPath(path)} ${complaint}`, path, suggestions };
}

/** Returns the value at a path without reporting errors. Use it where a missing or mistyped field does not matter. */
export function peek(root: unknown, ...keys: string[]): unknown {
  let node = root;
  for (const key of keys) {
    if (node === UNKNOWN) break;
    node = isObject(node) ? node[key] : undefined;
  }
  return node;
}

export function peekText(root: unknown, ...keys: string[]): string | undefined {
  const value = peek(root, ...keys);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function describePlaceholders(placeholders: readonly Placeholder[], quote: Quote): string {
  return listSome(
    placeholders.map(({ path, text }) => `${formatPath(path)} holds a placeholder, ${quote(text)}`),
    3,
  );
}

/** Returns the list at a path, or an empty list if anything else is there. */
export function peekList(root: unknown, ...keys: string[]): unknown[] {
  const value = peek(root, ...keys);
  return isList(value) ? value : [];
}

/** Whether the value is yet to be filled in, by the host or by a templating tool. */
export function isUnresolved(value: unknown): boolean {
  return value === UNKNOWN || findPlaceholder(value) !== undefined;
}

export function suggestQuoting(path: Path, value: string): Suggestion {
  return { text: `write it as "${value}", with the quotes`, edits: [{ path, value }] };
}
