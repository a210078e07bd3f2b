import type { Edit } from '../util/edit';
import type { Qos } from '../kubernetes/qos';
import { listingOf } from '../platforms';
import type { Profile, Skip } from '../platforms/platform';
import type { Finding } from '../rules/finding';
import type { Member } from '../sizing/fleet';
import type { ReadError } from '../workloads/inventory';
import { mergeShared, type OfTargets } from './shared';
import type { Totals } from './totals';

export interface Figures {
  readonly cpuMillis: number;
  readonly memoryBytes: number;
}

export interface WorkloadReport extends Member {
  /** In a run that renders. `file` is then the source that defines the workload. */
  readonly target?: string;
  readonly qos: Qos | null;
  /** What the Kubernetes scheduler charges. */
  readonly requests: Figures | null;
  /** What the platform rounds up. */
  readonly need: Figures | null;
  readonly skipped?: Skip;
  /** What applying the flavor changes. Paths start at the workload. */
  readonly edits: readonly Edit[];
  readonly findings: readonly Finding[];
  /** What the host has to add that is no finding. */
  readonly notes?: readonly string[];
}

/** What is deployed together. */
export interface TargetReport {
  readonly name: string;
  readonly totals: Totals;
  /** A render of it failed, so its totals lack that part. */
  readonly failed?: true;
  /** Some of it could not be rendered, which `not-sized` explains. */
  readonly partial?: true;
}

/** A run. */
export interface Report {
  readonly version: 1;
  /** The platform's id, unless it is the default. */
  readonly platform?: string;
  readonly workloads: readonly WorkloadReport[];
  /** Findings that belong to no one workload. */
  readonly findings: readonly (Finding & OfTargets)[];
  readonly errors: readonly (ReadError & OfTargets)[];
  /** With targets, the sum of all, although they may be alternatives. */
  readonly totals: Totals;
  /** In a run that renders. */
  readonly targets?: readonly TargetReport[];
}

export type PlacedFinding = Finding & OfTargets & { readonly workload?: WorkloadReport };

/** Each with its whole origin, and its workload if it has one. One that targets share comes once. */
export function allFindings({ workloads, findings, targets }: Report): PlacedFinding[] {
  const ofWorkloads = workloads.flatMap((workload) =>
    workload.findings.map((finding) => ({ file: workload.file, construct: workload.construct, workload, ...finding })),
  );
  return [...(targets ? mergeShared(ofWorkloads) : ofWorkloads), ...findings];
}

export function profileOf({ platform }: Pick<Report, 'platform'>): Profile {
  return listingOf(platform).profile;
}

export function platformNameOf(report: Pick<Report, 'platform'>): string {
  return profileOf(report).name;
}
