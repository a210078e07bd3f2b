import { isList, type JsonObject } from '../util/json';
import { pathTo, type Path } from '../util/path';
import { peek, UNKNOWN, type FieldReader } from '../kubernetes/field-reader';
import { placeholderIn } from '../kubernetes/placeholder';

/** A field of an object, which may be absent. It carries its path, so that `reader` can report errors in its value. */
export class Spot {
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
  at(...keys: string[]): Spot {
    return new Spot(peek(this.value, ...keys), keys.reduce(pathTo, this.path), this.reader);
  }

  items(): Spot[] {
    return this.reader
      .list(this.value, this.path)
      .map((item, index) => new Spot(item, [...this.path, index], this.reader));
  }

  entries(): [string, Spot][] {
    const map: JsonObject = this.reader.map(this.value, this.path) ?? {};
    return Object.keys(map).flatMap((key): [string, Spot][] => (map[key] == null ? [] : [[key, this.at(key)]]));
  }

  /** Reads a number of pods. An unknown number gives null and no error, because each pod can still be sized. */
  count(fallback: number): number | null {
    const { value, path, reader } = this;
    const text = placeholderIn(value);
    if (text !== undefined) reader.placeholders.push({ path, text });
    if (value === UNKNOWN || text !== undefined) return null;
    return this.isSet ? (reader.count(value, path) ?? null) : fallback;
  }

  /** Works like `items`, but reports no error if the value is not a list. */
  peekItems(): Spot[] {
    return isList(this.value) ? this.items() : [];
  }
}

/** Returns how many pods a Job's spec runs at once. */
export function podsOfJob(spec: Spot): number | null {
  const [parallelism, completions] = [spec.at('parallelism').count(1), spec.at('completions').count(Infinity)];
  return parallelism === null ? null : Math.min(parallelism, completions ?? Infinity);
}
