import type { Note } from '../util/note';
import type { Path } from '../util/path';
import { writeQuoted, describeType, FieldReader, noteAbout, UNKNOWN } from '../kubernetes/field-reader';
import type { Metadata, Workload } from '../workloads/workload';
import type { Arrival } from './platform';

export type MapName = 'annotations' | 'labels';

/** A label that would send the pod to the platform may be among what is not known yet. */
export function hidesLabels({ unknowns, shape }: Workload, more: readonly Path[] = []): boolean {
  return [...unknowns, ...more].some(
    (path) => path.includes('labels') || path.at(-1) === 'metadata' || path.length <= shape.template.length,
  );
}

/** Reads the values that tell a platform something, and keeps those that are faulty or not known yet. */
export class MarkerReader extends FieldReader {
  readonly invalid: Note[] = [];

  marker(owner: Metadata, map: MapName, key: string): string | undefined {
    const value = Object.hasOwn(owner[map], key) ? owner[map][key] : undefined;
    return value === undefined ? undefined : this.setting(value, [...owner.path, map, key]);
  }

  /** For any field that must be a string. YAML reads an unquoted `true` or `2` as something else. */
  setting(value: unknown, path: Path): string | undefined {
    if (value === undefined || value === null || this.defers(value, path)) return undefined;
    if (typeof value === 'string') return value;
    if (value === UNKNOWN) this.unknowns.push(path);
    else {
      const mend =
        typeof value === 'boolean'
          ? writeQuoted(path, String(value))
          : { text: 'write it in quotes or remove it', edits: [{ path, value: null }] };
      this.invalid.push(noteAbout(path, `is ${describeType(value)}, but must be a string.`, [mend]));
    }
    return undefined;
  }

  /** The part of an arrival that is the same wherever pods come through Kubernetes and nothing is added. */
  arrival(): Omit<Arrival, 'skip'> {
    const { invalid, problems, unknowns, placeholders } = this;
    return { route: 'kubernetes', added: [], invalid, problems, unknowns, placeholders };
  }
}
