import type { QuotaTally } from '../admission/quota-tally';
import type { FlavorSize } from '../platforms/catalog';
import type { ReplicaBounds } from '../workloads/autoscaler';
import type { Identity } from '../workloads/identity';
import type { UncountedObject } from '../workloads/objects';
import type { Origin } from '../workloads/place';
import type { SizingOutcome } from './sizing';
import type { UnappliedLimitRange } from './unapplied-limit-ranges';

/** The fields of a workload's report row that totals, budgets and quotas read. */
export interface FleetWorkload extends Identity, Origin {
  /** The path of its pod template, in a kind that has several. */
  readonly template?: string;
  /** The replicas in the manifest. It is null for a DaemonSet, and where the number cannot be known. */
  readonly replicas: number | null;
  readonly autoscaler?: ReplicaBounds;
  /** The workload's controller, if that is in the report too. Totals then count the pods under the controller. */
  readonly countedWith?: string;
  /** Set if the same object appears again later in its file or stream. Totals count only the later copy. */
  readonly replaced?: true;
  readonly flavor: FlavorSize | null;
  readonly outcome: SizingOutcome;
  /** The injectors for which podfit assumed the upstream default requests and limits. */
  readonly assumed?: readonly string[];
}

/**
 * How an unrendered overlay may make a workload count for less in a budget: it may lower its flavor or replicas
 * (`bill`), move it to another namespace, or change its autoscaler.
 */
export type BudgetReduction = 'bill' | 'namespace' | 'autoscaler';

/** All workloads of one run, for the rules that check them together. */
export interface Fleet {
  readonly workloads: readonly FleetWorkload[];
  /** Objects and unrendered sources that may have pods, but could not be sized. */
  readonly opaque: readonly UncountedObject[];
  /** Lists everything that a finding of the run could be about. */
  readonly listIdentities?: () => readonly Identity[];
  /** The workloads whose namespace is not known yet. */
  readonly unplaced: ReadonlySet<FleetWorkload>;
  /** Budgets leave these workloads out where the reduction applies. The finding on the kustomization says so. */
  readonly reductions?: ReadonlyMap<FleetWorkload, readonly BudgetReduction[]>;
  readonly quotas?: readonly QuotaTally[];
  readonly unapplied?: readonly UnappliedLimitRange[];
}
