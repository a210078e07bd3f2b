import type { JsonObject } from '../util/json';
import type { Report, WorkloadReport } from '../report/report';
import type { AdmissionContext } from '../workloads/cluster/admission-context';
import type { ReadError } from '../workloads/inventory';
import type { Origin } from '../workloads/place';
import type { Workload } from '../workloads/workload';

/** A document that could not be read. */
export interface UnreadableDocument {
  readonly localFile: string;
  /** Empty if the file itself could not be read. */
  readonly text: string;
}

/**
 * Something that a side is made from: the render of an Application, a Flux object, a kustomization or a chart, or else
 * an object or a file that podfit cannot size.
 */
export interface DiffInput extends Origin {
  /** Identifies it across the two sides, within a target. */
  readonly key: string;
  /** Its name in a report. */
  readonly subject: string;
  /** Why it, or a part of it, is not sized. */
  readonly gap?: { readonly reason: string; readonly prefix?: string };
  readonly hasFailed?: boolean;
  /** A hash of its definition and its files. Only one that has a gap or has failed needs it. */
  readonly digest?: string;
  /** The tags, commits and branches of this repository that it names, other than the default branch. */
  readonly revisions: readonly string[];
  /** One of them that the checkout lacks, so that the working tree was rendered in its place. */
  readonly missingRevision?: string;
  /** One of them whose own files were rendered, and not the working tree. */
  readonly exportedRevision?: string;
}

export interface SideError extends ReadError {
  /** A hash of all that the error comes from. An error of the whole run, such as a missing tool, has none. */
  readonly digest?: string;
}

/** A workload on one side of a diff. */
export interface ComparedWorkload {
  readonly entry: WorkloadReport;
  readonly workload: Workload;
  /** The LimitRanges, quotas and other cluster objects that apply to the workload on this side. */
  readonly admissionContext?: AdmissionContext;
  readonly object: JsonObject;
  /** The workload's file, under a name that is the same on both sides. */
  readonly localFile: string;
  /** The render that gave it. A plain manifest has none. */
  readonly input?: DiffInput;
}

/** The old or the new revision of the manifests. */
export interface DiffSide {
  readonly report: Omit<Report, 'errors'> & { readonly errors: readonly SideError[] };
  readonly inputs: readonly DiffInput[];
  readonly workloads: readonly ComparedWorkload[];
  readonly unreadable: readonly UnreadableDocument[];
  readonly localName: (file: string | undefined) => string;
}

/** One target in the old or the new revision. */
export interface TargetSide extends DiffSide {
  readonly name: string;
  /** Something names it, as opposed to a target that podfit only found. */
  readonly isDeclared: boolean;
  /** One of its renders failed, so some of its objects are missing. */
  readonly hasFailed: boolean;
  /** The files that went into its renders, by their names on both sides. */
  readonly usedFiles: readonly string[];
  /** The files that it holds as they are written. */
  readonly plainFiles: readonly string[];
}
