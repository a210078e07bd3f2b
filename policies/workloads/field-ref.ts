import { isList, type JsonObject } from '../util/json';
import { appendToPath, type Path } from '../util/path';
import { peek, UNKNOWN, type FieldReader } from '../kubernetes/field-reader';
import { findPlaceholder } from '../kubernetes/placeholder';

/** A field of an object, which may be absent. It carries its path, so that `reader` can report errors in its value. */
export class FieldRef {
  constructor(
    readonly value: unknown,
    readonly path: Path,
    readonly reader: FieldReader,
  ) {}

  get isSet(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get text(): string | undefined {
    return typeof this.value === 'string' && this.value !== '' ? this.value : undefined;
  }

  /** Returns a nested field. Every field inside an unknown value is unknown too. */
  at(...keys: string[]): FieldRef {
    return new FieldRef(peek(this.value, ...keys), keys.reduce(appendToPath, this.path), this.reader);
  }

  items(): FieldRef[] {
    return this.reader
      .list(this.value, this.path)
      .map((item, index) => new FieldRef(item, [...this.path, index], this.reader));
  }

  entries(): [string, FieldRef][] {
    const map: JsonObject = this.reader.map(this.value, this.path) ?? {};
    return Object.keys(map).flatMap((key): [string, FieldRef][] => (map[key] == null ? [] : [[key, this.at(key)]]));
  }

  /** Reads a number of pods. An unknown number gives null and no error, because each pod can still be sized. */
  count(fallback: number): number | null {
    const { value, path, reader } = this;
    const text = findPlaceholder(value);
    if (text !== undefined) reader.placeholders.push({ path, text });
    if (value === UNKNOWN || text !== undefined) return null;
    return this.isSet ? (reader.count(value, path) ?? null) : fallback;
  }

  /** Works like `items`, but reports no error if the value is not a list. */
  peekItems(): FieldRef[] {
    return isList(this.value) ? this.items() : [];
  }
}

/** Returns how many pods a Job's spec runs at once. */
export function countJobPods(spec: FieldRef): number | null {
  const [parallelism, completions] = [spec.at('parallelism').count(1), spec.at('completions').count(Infinity)];
  return parallelism === null ? null : Math.min(parallelism, completions ?? Infinity);
}
