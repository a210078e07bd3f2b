import type { Problem, Suggestion } from '../../util/problem';
import type { Path } from '../../util/path';
import { createFieldProblem, type Quote } from '../../kubernetes/field-reader';
import { findPlaceholder, type Placeholder } from '../../kubernetes/placeholder';
import type { Cluster } from '../../kubernetes/versions';
import type { UncertainObject, AdmissionContext } from '../../workloads/cluster/admission-context';
import { DEFAULT_NAMESPACE } from '../../workloads/identity';
import { MetadataReader, type MapName } from '../../workloads/metadata-reader';
import type { Metadata, Workload } from '../../workloads/workload';

/** What the injectors found wrong with a pod, and what they could not decide. */
export interface InjectionNotes {
  /** The reasons for which the pod would be refused. */
  readonly invalid: readonly Problem[];
  /** Values that an injector ignores, and refusals that depend on how it is installed. */
  readonly warnings: readonly Problem[];
  readonly unknowns: readonly Path[];
  /** The paths of these are also in `unknowns`. */
  readonly placeholders: readonly Placeholder[];
  /** A Namespace that could change the injection, but that podfit cannot be sure about. */
  readonly uncertainty: UncertainObject | undefined;
}

export const NO_INJECTION_NOTES: InjectionNotes = {
  invalid: [],
  warnings: [],
  unknowns: [],
  placeholders: [],
  uncertainty: undefined,
};

export interface InjectionReviewOptions {
  readonly cluster: Cluster;
  readonly admissionContext: AdmissionContext;
  readonly quote: Quote;
}

/** Gives the injectors access to one pod and its namespace, and collects the problems that they report. */
export class InjectionReview {
  /** The pod's own metadata. No injector reads that of the workload around it. */
  readonly metadata: Metadata;
  readonly namespace: string;
  private readonly reader: MetadataReader;
  private readonly warnings: Problem[] = [];
  private uncertainty: UncertainObject | undefined;

  constructor(
    readonly workload: Workload,
    readonly options: InjectionReviewOptions,
  ) {
    this.metadata = workload.metadata[0];
    this.namespace = workload.namespace ?? DEFAULT_NAMESPACE;
    this.reader = new MetadataReader(options.quote);
  }

  get remarks(): InjectionNotes {
    const { invalid, unknowns, placeholders } = this.reader;
    const { warnings, uncertainty } = this;
    const isClean = invalid.length + warnings.length + unknowns.length === 0 && uncertainty === undefined;
    return isClean ? NO_INJECTION_NOTES : { invalid, warnings, unknowns, placeholders, uncertainty };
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
  readNamespace(map: MapName, key: string): string | undefined {
    const { namespace, uncertainNamespaces } = this.options.admissionContext;
    const value = namespace?.spec[map].get(key);
    if (namespace !== undefined && value !== undefined) {
      if (findPlaceholder(value) !== undefined) this.uncertainty = { object: namespace, cause: 'unknown' };
      return value;
    }
    if (uncertainNamespaces.size === 0) return undefined;
    const uncertainty = uncertainNamespaces.get(`${map}/${key}`) ?? uncertainNamespaces.get(map);
    if (uncertainty) this.uncertainty = uncertainty;
    return undefined;
  }

  refuse(path: Path, complaint: string, suggestion?: Suggestion): void {
    this.reader.refuse(path, complaint, suggestion);
  }

  warn(path: Path, complaint: string, suggestion?: Suggestion): void {
    const note = createFieldProblem(path, complaint, [suggestion]);
    // The injectors may read a key more than once.
    if (this.warnings.every(({ message }) => message !== note.message)) this.warnings.push(note);
  }
}

export function suggestRemoval(path: Path, text = 'correct it or remove it'): Suggestion {
  return { text, edits: [{ path, value: null }] };
}
