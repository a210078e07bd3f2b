import type { Bounds } from '../workloads/autoscaler';
import type { Edit } from '../basics/edit';
import type { Qos } from '../kubernetes/qos';
import type { Level } from '../rules/rule';
import type { Skip } from '../sizing/sizing';
import type { Identity } from '../workloads/read-workload';

/** Where something is written, as far as the host knows. */
export interface Origin {
  readonly file?: string;
  readonly line?: number;
  /** The construct's path, in cdk8s. */
  readonly construct?: string;
}

/** A workload's finding has only a `line`: the rest of its origin is the workload's. */
export interface Finding extends Origin {
  readonly rule: string;
  readonly level: Level;
  readonly message: string;
  /** The field at fault, from the root of the workload. For a budget, its place in the settings. */
  readonly path?: string;
  /** Present when an exemption has lowered the finding to info. */
  readonly exemption?: { readonly reason: string; readonly expires?: string };
}

export interface Figures {
  readonly cpuMillis: number;
  readonly memoryBytes: number;
}

export interface Size {
  readonly cpu: number;
  readonly memoryGiB: number;
}

/** `refused` is by Kubernetes or CCI. A `skipped` pod does not go to CCI. */
export type Outcome = 'exact' | 'upgraded' | 'pinned' | 'refused' | 'not-sized' | 'skipped';

export interface WorkloadReport extends Identity, Origin {
  /** As the manifest has it. Null for a DaemonSet, and where it cannot be known. */
  readonly replicas: number | null;
  readonly autoscaler?: Bounds;
  /** Its controller is in the report too, and stands for its pods in totals. */
  readonly countedWith?: string;
  /** The same object comes again in its file or stream, and totals count that copy. */
  readonly replaced?: true;
  readonly qos: Qos | null;
  /** What the Kubernetes scheduler charges. */
  readonly requests: Figures | null;
  /** What CCI rounds up. */
  readonly need: Figures | null;
  readonly flavor: Size | null;
  readonly outcome: Outcome;
  readonly skipped?: Skip;
  /** What applying the flavor changes. Paths start at the workload. */
  readonly edits: readonly Edit[];
  readonly findings: readonly Finding[];
  /** What the host has to add that is no finding. */
  readonly notes?: readonly string[];
}

export interface Totals extends Size {
  readonly pods: number;
  /** Workloads for CCI whose flavor or number of pods is not known. */
  readonly uncounted: number;
  /** With `prices`: 730 hours of every pod but those of Jobs and CronJobs. */
  readonly monthlyCost?: { readonly amount: number; readonly currency?: string };
}

/** Input that could not be read. */
export interface ReadError extends Origin {
  readonly message: string;
}

export interface Report {
  readonly version: 1;
  readonly workloads: readonly WorkloadReport[];
  /** Findings that belong to no one workload. */
  readonly findings: readonly Finding[];
  readonly errors: readonly ReadError[];
  readonly totals: Totals;
}

export type PlacedFinding = Finding & { readonly workload?: WorkloadReport };

/** Each with its whole origin, and its workload if it has one. */
export function allFindings({ workloads, findings }: Report): PlacedFinding[] {
  const ofWorkloads = workloads.flatMap((workload) =>
    workload.findings.map((finding) => ({ file: workload.file, construct: workload.construct, workload, ...finding })),
  );
  return [...ofWorkloads, ...findings];
}
