import type { JsonObject } from '../util/json';
import type { Report, WorkloadReport } from '../report/report';
import type { AdmissionContext } from '../workloads/cluster/admission-context';
import type { Workload } from '../workloads/workload';

/** A document that could not be read. */
export interface UnreadableDocument {
  readonly localFile: string;
  /** Empty if the file itself could not be read. */
  readonly text: string;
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
}

/** The old or the new revision of the manifests. */
export interface DiffSide {
  readonly report: Report;
  readonly workloads: readonly ComparedWorkload[];
  readonly unreadable: readonly UnreadableDocument[];
  readonly localName: (file: string | undefined) => string;
}
