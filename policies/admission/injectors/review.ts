import type { Note, WayOut } from '../../util/note';
import type { Path } from '../../util/path';
import { writeQuoted, describeType, noteAbout, UNKNOWN, type Quote } from '../../kubernetes/field-reader';
import { placeholderIn, type Placeholder } from '../../kubernetes/placeholder';
import type { Cluster } from '../../kubernetes/versions';
import { isKind } from '../../workloads/cluster/cluster-object';
import type { Doubt, Surroundings } from '../../workloads/cluster/surroundings';
import { DEFAULT_NAMESPACE } from '../../workloads/identity';
import type { Metadata, Workload } from '../../workloads/workload';

export type MapName = 'labels' | 'annotations';

/** What the injectors find wrong with a pod, or cannot tell. */
export interface Remarks {
  /** Why the pod would be refused. */
  readonly invalid: readonly Note[];
  /** Values that an injector passes over, and refusals that depend on its install. */
  readonly suspect: readonly Note[];
  readonly unknowns: readonly Path[];
  /** These are among the `unknowns` too. */
  readonly placeholders: readonly Placeholder[];
  /** A Namespace that would bear on the injection, if it applied as it is written. */
  readonly doubt: Doubt | undefined;
}

export const NO_REMARKS: Remarks = { invalid: [], suspect: [], unknowns: [], placeholders: [], doubt: undefined };

export interface ReviewOptions {
  readonly cluster: Cluster;
  readonly surroundings: Surroundings;
  readonly quote: Quote;
}

/** One pod's way through the injectors: what they read of it, and their remarks. */
export class Review {
  remarks = NO_REMARKS;
  /** The pod's own. No injector reads the workload's. */
  readonly metadata: Metadata;
  readonly namespace: string;

  constructor(
    readonly workload: Workload,
    readonly options: ReviewOptions,
  ) {
    this.metadata = workload.metadata[0];
    this.namespace = workload.namespace ?? DEFAULT_NAMESPACE;
  }

  pathOf(key: string, map: MapName = 'annotations'): Path {
    return [...this.metadata.path, map, key];
  }

  annotation(key: string): string | undefined {
    return this.read('annotations', key);
  }

  label(key: string): string | undefined {
    return this.read('labels', key);
  }

  read(map: MapName, key: string): string | undefined {
    const entries = map === 'labels' ? this.metadata.labels : this.metadata.annotations;
    const value = entries[key];
    if (value === undefined || !Object.hasOwn(entries, key)) return undefined;
    // Kubernetes decodes a null in a map of strings as the empty string.
    if (value === null) return '';
    const [path, text] = [this.pathOf(key, map), placeholderIn(value)];
    if (value === UNKNOWN || text !== undefined) this.defer(path, text);
    else if (typeof value === 'string') return value;
    else this.refuse(path, `is ${describeType(value)}, but must be a string.`, quoteIt(path, value));
    return undefined;
  }

  ofNamespace(map: MapName, key: string): string | undefined {
    const { namespace, doubts } = this.options.surroundings;
    const value = namespace?.spec[map].get(key);
    if (namespace !== undefined && value !== undefined) {
      if (placeholderIn(value) !== undefined)
        this.remarks = { ...this.remarks, doubt: { object: namespace, cause: 'unknown' } };
      return value;
    }
    if (doubts.length === 0) return undefined;
    const doubt = doubts.find(
      ({ object }) =>
        isKind(object, 'Namespace') &&
        ((object.spec[map].get(key) ?? 'disabled') !== 'disabled' || object.unknowns.some((path) => path[1] === map)),
    );
    if (doubt) this.remarks = { ...this.remarks, doubt };
    return undefined;
  }

  refuse(path: Path, complaint: string, wayOut?: WayOut): void {
    this.add('invalid', noteAbout(path, complaint, [wayOut]));
  }

  suspect(path: Path, complaint: string, wayOut?: WayOut): void {
    this.add('suspect', noteAbout(path, complaint, [wayOut]));
  }

  /** A key may be read more than once. */
  private add(list: 'invalid' | 'suspect', note: Note): void {
    const notes = this.remarks[list];
    if (notes.every(({ message }) => message !== note.message))
      this.remarks = { ...this.remarks, [list]: [...notes, note] };
  }

  private defer(path: Path, text: string | undefined): void {
    const { unknowns, placeholders } = this.remarks;
    if (unknowns.some((known) => known.join() === path.join())) return;
    this.remarks = {
      ...this.remarks,
      unknowns: [...unknowns, path],
      placeholders: text === undefined ? placeholders : [...placeholders, { path, text }],
    };
  }
}

export function removeIt(path: Path, text = 'correct it or remove it'): WayOut {
  return { text, edits: [{ path, value: null }] };
}

function quoteIt(path: Path, value: unknown): WayOut {
  if (typeof value !== 'boolean' && typeof value !== 'number') return removeIt(path);
  return writeQuoted(path, String(value));
}
