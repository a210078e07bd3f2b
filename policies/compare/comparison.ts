import type { FlavorSize } from '../platforms/catalog';
import type { JsonAmounts, WorkloadReport } from '../report/report';
import type { WithTargets } from '../report/shared-findings';
import type { Prices, Totals } from '../report/totals';
import type { Finding } from '../rules/finding';
import type { ReadError } from '../workloads/inventory';

/** A platform in the comparison, which is one column of its table. */
export interface ComparedPlatform {
  readonly id: string;
  readonly name: string;
  /** Present only if the user gave prices for this platform. */
  readonly prices?: Prices;
}

/** The result for one workload on one platform. */
export interface ComparisonCell extends Pick<WorkloadReport, 'flavor' | 'outcome' | 'skipped'> {
  /** The errors, and the warnings that the pod is not sized, does not run there or needs an approval. */
  readonly findings: readonly Pick<Finding, 'rule' | 'level' | 'message'>[];
}

type IdentityField = 'apiVersion' | 'kind' | 'namespace' | 'name' | 'part' | 'template' | 'target' | 'file' | 'line';

export interface ComparisonRow extends Pick<
  WorkloadReport,
  IdentityField | 'replicas' | 'autoscaler' | 'countedWith' | 'replaced'
> {
  /** The requests of one pod, before any platform adjusts them. */
  readonly requests: JsonAmounts | null;
  /** Keyed by platform id. */
  readonly on: Readonly<Record<string, ComparisonCell>>;
}

/**
 * Counts the workloads that have pods but are missing from a platform's totals. `Totals.uncounted` is the sum of all of
 * these but `notRun`.
 */
export interface UncountedWorkloads {
  readonly refused: number;
  readonly notSized: number;
  /** DaemonSets on a platform that does not run them. */
  readonly notRun: number;
  /** Workloads that are sized, but whose number of pods is unknown. */
  readonly podsUnknown: number;
}

export interface PlatformTotals extends Totals, UncountedWorkloads {
  /** The share of the billed vCPUs and GiB that is not requested, from 0 to 1. Null if nothing is billed. */
  readonly unrequested: FlavorSize | null;
  /**
   * Printed beside the cost, as in `leaves out 2 workloads that it refuses`. Absent if every pod is counted and would
   * run.
   */
  readonly caveat?: string;
}

export interface Cheapest {
  /** Platform ids. There are several if their costs are equal. */
  readonly platforms: readonly string[];
  /** True if each of these platforms would run all of the input, and its cost covers all of it. */
  readonly isComplete: boolean;
  /** Gives the cost, and anything that the cost leaves out. */
  readonly message: string;
}

export interface ComparisonSummary {
  /** Keyed by platform id. */
  readonly totals: Readonly<Record<string, PlatformTotals>>;
  /** Absent unless two platforms have prices, and all prices are in one currency. */
  readonly cheapest?: Cheapest;
}

export interface TargetSummary extends ComparisonSummary {
  readonly name: string;
  /** As in `TargetReport`: the render failed, or left something out. */
  readonly failed?: boolean;
  readonly partial?: boolean;
}

/** The result of `podfit compare`: the same workloads on several platforms. Its fields are released JSON. */
export interface Comparison extends ComparisonSummary {
  readonly version: 1;
  readonly platforms: readonly ComparedPlatform[];
  readonly workloads: readonly ComparisonRow[];
  /** Present with `--render`. The top-level totals then cover all targets. */
  readonly targets?: readonly TargetSummary[];
  /**
   * Findings that belong to no workload, such as a Helm release that is not sized, each with the platforms it applies
   * to.
   */
  readonly findings: readonly (Finding & WithTargets & { readonly platforms: readonly string[] })[];
  readonly errors: readonly (ReadError & WithTargets)[];
}
