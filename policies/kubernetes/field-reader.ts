import { isList, isObject, type JsonObject } from '../util/json';
import { suggest } from '../util/nearest';
import type { Note, WayOut } from '../util/note';
import { formatPath, type Path } from '../util/path';
import { listSome } from '../util/words';
import { placeholderIn, type Placeholder } from './placeholder';
import type { SmallMemory } from './small-memory';

/** Stands for a value that a host cannot know yet, such as a Pulumi output during a preview. */
export const UNKNOWN: unique symbol = Symbol.for('podfit.unknown');

/** Shows a text from a manifest in a message. A host that cannot tell secrets apart shows less. */
export type Quote = (text: string) => string;

const LONGEST_QUOTE = 60;

export const quoteText: Quote = (text) =>
  JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);

/** Shows only what looks like a figure or a switch. */
export const quoteFigures: Quote = (text) =>
  /^(|[-+]?[\d.,_ ]{1,12}[a-z]{0,5}|true|false|yes|no|on|off)$/i.test(text) ? quoteText(text) : 'a text (not shown)';

export function describeType(value: unknown): string {
  if (value === null) return 'null';
  if (isList(value)) return 'a list';
  return isObject(value) ? 'a map' : `a ${typeof value}`;
}

/**
 * Takes typed values out of untrusted input, and keeps what was wrong instead of throwing.
 * As in Kubernetes, a null field is an absent one.
 */
export class FieldReader {
  /** Values that Kubernetes would refuse to decode. */
  readonly problems: Note[] = [];
  /** Values that Kubernetes accepts but does not use as their author meant. */
  readonly ignored: Note[] = [];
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

  /** A map that must be there. */
  requiredMap(value: unknown, path: Path): JsonObject | undefined {
    if (value === undefined) this.problem(path, 'is missing.');
    else if (value === null) this.problem(path, 'is null, but must be a map.');
    return this.map(value, path);
  }

  /** Follows `keys` down from the root, through maps that must all be there. An index leads into a list. */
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

  /** Says whether the value holds a placeholder, which leaves the field unknown. */
  defers(value: unknown, path: Path): boolean {
    const text = placeholderIn(value);
    if (text === undefined) return false;
    this.unknowns.push(path);
    this.placeholders.push({ path, text });
    return true;
  }

  /** Kubernetes drops the fields that it does not know. */
  ignoreOthers(map: JsonObject, path: Path, fields: readonly string[]): void {
    for (const key of Object.keys(map)) {
      if (fields.includes(key) || map[key] === undefined) continue;
      this.ignored.push(noteAbout([...path, key], `is not a field, so it sets nothing. ${suggest(key, fields)}`));
    }
  }

  problem(path: Path, complaint: string): void {
    this.problems.push(noteAbout(path, complaint));
  }

  private reject(value: unknown, path: Path, expected: string): void {
    if (value === UNKNOWN) this.unknowns.push(path);
    else if (value !== undefined && value !== null && !this.defers(value, path)) {
      this.problem(path, `is ${describeType(value)}, but must be ${expected}.`);
    }
  }
}

export function noteAbout(path: Path, complaint: string, waysOut?: Note['waysOut']): Note {
  return { message: `${formatPath(path)} ${complaint}`, path, waysOut };
}

/** The value at a path, for fields whose absence or wrong type changes nothing. */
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

/** Empty for anything but a list. */
export function listAt(root: unknown, ...keys: string[]): unknown[] {
  const value = peek(root, ...keys);
  return isList(value) ? value : [];
}

/** A host or another tool fills it in later. */
export function isOpen(value: unknown): boolean {
  return value === UNKNOWN || placeholderIn(value) !== undefined;
}

export function writeQuoted(path: Path, value: string): WayOut {
  return { text: `write it as "${value}", with the quotes`, edits: [{ path, value }] };
}
