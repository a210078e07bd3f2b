import type { Note, WayOut } from '../../util/note';
import type { Path } from '../../util/path';
import { noteAbout, type Quote } from '../../kubernetes/field-reader';
import { placeholderIn, type Placeholder } from '../../kubernetes/placeholder';
import type { Cluster } from '../../kubernetes/versions';
import { isKind } from '../../workloads/cluster/cluster-object';
import type { Doubt, Surroundings } from '../../workloads/cluster/surroundings';
import { DEFAULT_NAMESPACE } from '../../workloads/identity';
import { MetadataReader, type MapName } from '../../workloads/metadata-reader';
import type { Metadata, Workload } from '../../workloads/workload';

/** What the injectors found wrong with a pod, and what they could not decide. */
export interface Remarks {
  /** The reasons for which the pod would be refused. */
  readonly invalid: readonly Note[];
  /** Values that an injector ignores, and refusals that depend on how it is installed. */
  readonly suspect: readonly Note[];
  readonly unknowns: readonly Path[];
  /** The paths of these are also in `unknowns`. */
  readonly placeholders: readonly Placeholder[];
  /** A Namespace that could change the injection, but that podfit cannot be sure about. */
  readonly doubt: Doubt | undefined;
}

export const NO_REMARKS: Remarks = { invalid: [], suspect: [], unknowns: [], placeholders: [], doubt: undefined };

export interface ReviewOptions {
  readonly cluster: Cluster;
  readonly surroundings: Surroundings;
  readonly quote: Quote;
}

/** Gives the injectors access to one pod and its namespace, and collects the problems that they report. */
export class Review {
  /** The pod's own metadata. No injector reads that of the workload around it. */
  readonly metadata: Metadata;
  readonly namespace: string;
  private readonly reader: MetadataReader;
  private readonly warnings: Note[] = [];
  private doubt: Doubt | undefined;

  constructor(
    readonly workload: Workload,
    readonly options: ReviewOptions,
  ) {
    this.metadata = workload.metadata[0];
    this.namespace = workload.namespace ?? DEFAULT_NAMESPACE;
    this.reader = new MetadataReader(options.quote);
  }

  get remarks(): Remarks {
    const { invalid, unknowns, placeholders } = this.reader;
    const { warnings, doubt } = this;
    const isClean = invalid.length + warnings.length + unknowns.length === 0 && doubt === undefined;
    return isClean ? NO_REMARKS : { invalid, suspect: warnings, unknowns, placeholders, doubt };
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
    return this.reader.read(this.metadata, map, key);
  }

  /** Reads a label or an annotation of the pod's Namespace, and records it if the answer is uncertain. */
  ofNamespace(map: MapName, key: string): string | undefined {
    const { namespace, doubts } = this.options.surroundings;
    const value = namespace?.spec[map].get(key);
    if (namespace !== undefined && value !== undefined) {
      if (placeholderIn(value) !== undefined) this.doubt = { object: namespace, cause: 'unknown' };
      return value;
    }
    if (doubts.length === 0) return undefined;
    const doubt = doubts.find(
      ({ object }) =>
        isKind(object, 'Namespace') &&
        ((object.spec[map].get(key) ?? 'disabled') !== 'disabled' || object.unknowns.some((path) => path[1] === map)),
    );
    if (doubt) this.doubt = doubt;
    return undefined;
  }

  refuse(path: Path, complaint: string, wayOut?: WayOut): void {
    this.reader.refuse(path, complaint, wayOut);
  }

  suspect(path: Path, complaint: string, wayOut?: WayOut): void {
    const note = noteAbout(path, complaint, [wayOut]);
    // The injectors may read a key more than once.
    if (this.warnings.every(({ message }) => message !== note.message)) this.warnings.push(note);
  }
}

export function removeIt(path: Path, text = 'correct it or remove it'): WayOut {
  return { text, edits: [{ path, value: null }] };
}
