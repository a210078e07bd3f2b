import { isList, type JsonObject } from '../util/json';
import { pathTo, type Path } from '../util/path';
import { peek, UNKNOWN, type FieldReader } from '../kubernetes/field-reader';
import { placeholderIn } from '../kubernetes/placeholder';

/** A place in an object, whether or not anything is there. */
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

  /** All that lies within an unknown value is unknown. */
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

  /** The size of one pod does not depend on how many there are, so an unknown count is no obstacle. */
  count(fallback: number): number | null {
    const { value, path, reader } = this;
    const text = placeholderIn(value);
    if (text !== undefined) reader.placeholders.push({ path, text });
    if (value === UNKNOWN || text !== undefined) return null;
    return this.isSet ? (reader.count(value, path) ?? null) : fallback;
  }

  /** Without a complaint about anything that is not a list. */
  peekItems(): Spot[] {
    return isList(this.value) ? this.items() : [];
  }
}

/** The pods that a Job's spec runs at once. */
export function podsOfJob(spec: Spot): number | null {
  const [parallelism, completions] = [spec.at('parallelism').count(1), spec.at('completions').count(Infinity)];
  return parallelism === null ? null : Math.min(parallelism, completions ?? Infinity);
}
