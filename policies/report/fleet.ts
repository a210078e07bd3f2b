import type { Config } from '../settings/config';
import type { Identity } from '../workload';
import type { WorkloadReport } from './report';

/** Everything in one run, for the rules that need it all. */
export interface Fleet {
  readonly config: Config;
  readonly workloads: readonly WorkloadReport[];
  /** Objects that may run pods that podfit cannot see, such as Helm releases. */
  readonly opaque: readonly Identity[];
  /** Workloads that could be in any namespace. */
  readonly unplaced: ReadonlySet<WorkloadReport>;
}
