import type { Edit } from '../basics/edit';
import type { Qos } from '../kubernetes/qos';
import { listingOf } from '../platforms';
import type { Skip } from '../platforms/platform';
import type { Finding } from '../rules/finding';
import type { Member } from '../sizing/fleet';
import type { ReadError } from '../workloads/inventory';
import type { Totals } from './totals';

export interface Figures {
  readonly cpuMillis: number;
  readonly memoryBytes: number;
}

export interface WorkloadReport extends Member {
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

/** A run. */
export interface Report {
  readonly version: 1;
  /** The platform's id, unless it is the default. */
  readonly platform?: string;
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

export function platformNameOf({ platform }: Pick<Report, 'platform'>): string {
  return listingOf(platform).profile.name;
}
