import type { Config } from '../settings/config';
import type { Relief } from '../rules/unrendered/doubt';
import type { Identity } from '../workloads/read-workload';
import type { WorkloadReport } from '../report/report';

/** An object that may run pods that podfit cannot see or count, such as a Helm release. */
export interface Unseen extends Identity {
  readonly isNamespaceUnknown?: boolean;
  /** Why a budget leaves it out, where "not sized" would not tell. */
  readonly cause?: string;
}

/** Everything in one run, for the rules that need it all. */
export interface Fleet {
  readonly config: Config;
  readonly workloads: readonly WorkloadReport[];
  readonly opaque: readonly Unseen[];
  /** Workloads that could be in any namespace. */
  readonly unplaced: ReadonlySet<WorkloadReport>;
  /** Why a render may take a workload out of a budget. The finding on the kustomization says so. */
  readonly reliefs?: ReadonlyMap<WorkloadReport, readonly Relief[]>;
}
