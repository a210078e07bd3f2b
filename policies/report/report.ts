import type { Edit } from '../util/edit';
import type { Qos } from '../kubernetes/qos';
import { findPlatform } from '../platforms';
import type { FlavorSize } from '../platforms/catalog';
import type { PlatformProfile, SkipCause } from '../platforms/platform';
import type { Finding } from '../rules/finding';
import type { FleetWorkload } from '../sizing/fleet';
import type { ReadError } from '../workloads/inventory';
import type { Coverage } from './coverage';
import { mergeSharedFindings, type WithTargets } from './shared-findings';
import type { Totals } from './totals';

/** CPU and memory as plain numbers, for JSON. */
export interface JsonAmounts {
  readonly cpuMillis: number;
  readonly memoryBytes: number;
}

export interface WorkloadReport extends FleetWorkload {
  /** Present with `--render`. `file` is then the source file that defines the workload. */
  readonly target?: string;
  readonly qos: Qos | null;
  /** The pod's effective requests, as the Kubernetes scheduler counts them. */
  readonly requests: JsonAmounts | null;
  /** The CPU and memory that the platform rounds up to a flavor. */
  readonly need: JsonAmounts | null;
  readonly skipped?: SkipCause;
  /** Set on a running pod that records its size. `flavor` is then the recorded one. */
  readonly recorded?: true;
  /** What podfit predicts for such a pod. It is null for a refusal, and absent if there is nothing to predict from. */
  readonly predicted?: FlavorSize | null;
  /** The edits that apply the flavor. Paths are relative to the workload. */
  readonly edits: readonly Edit[];
  readonly findings: readonly Finding[];
  /** Remarks from the host that are not findings. */
  readonly notes?: readonly string[];
}

/** The totals of one target, which is a set of objects that are deployed together. */
export interface TargetReport {
  readonly name: string;
  /** An Application, a Flux object, the setting `targets` or a given path names it. Otherwise podfit inferred it. */
  readonly declared: boolean;
  readonly totals: Totals;
  /** One of its renders failed, so the totals lack that part. */
  readonly failed?: true;
  /** Part of it could not be rendered. A `not-sized` finding says why. */
  readonly partial?: true;
}

/** How many running pods record a size, for how many of those podfit made a prediction, and how many were right. */
export interface Predictions {
  readonly recorded: number;
  readonly checked: number;
  readonly matched: number;
}

/** The result of a run: what `evaluate` returns and `check --format json` prints. Its fields are released. */
export interface Report {
  readonly version: 1;
  /** The platform's id, unless it is the default. */
  readonly platform?: string;
  readonly workloads: readonly WorkloadReport[];
  /** Findings that belong to no single workload. */
  readonly findings: readonly (Finding & WithTargets)[];
  readonly errors: readonly (ReadError & WithTargets)[];
  /** With targets, this is the sum of all of them, although they may be alternatives to each other. */
  readonly totals: Totals;
  /** Present if the input has pods that run in a cluster. */
  readonly predictions?: Predictions;
  /** Present with `--render`. */
  readonly targets?: readonly TargetReport[];
  /** The address prefixes that `--allow-remote` lacks. Absent if there are none. */
  readonly missingPrefixes?: readonly string[];
  /** Present with `--render`, and in any other run of the command that met something to render. */
  readonly coverage?: Coverage;
}

export type LocatedFinding = Finding & WithTargets & { readonly workload?: WorkloadReport };

/**
 * Lists every finding with its full location, and its workload if it has one. One that targets share is listed once.
 */
export function listAllFindings({ workloads, findings, targets }: Report): LocatedFinding[] {
  const ofWorkloads = workloads.flatMap((workload) =>
    workload.findings.map((finding) => ({ file: workload.file, construct: workload.construct, workload, ...finding })),
  );
  return [...(targets ? mergeSharedFindings(ofWorkloads) : ofWorkloads), ...findings];
}

export function getReportProfile({ platform }: Pick<Report, 'platform'>): PlatformProfile {
  return findPlatform(platform).profile;
}

export function getPlatformName(report: Pick<Report, 'platform'>): string {
  return getReportProfile(report).name;
}
