import type { Size } from '../platforms/catalog';
import type { Figures, WorkloadReport } from '../report/report';
import type { OfTargets } from '../report/shared';
import type { Prices, Totals } from '../report/totals';
import type { Finding } from '../rules/finding';
import type { ReadError } from '../workloads/inventory';

/** A column. */
export interface ComparedPlatform {
  readonly id: string;
  readonly name: string;
  /** Only those that the user gave. */
  readonly prices?: Prices;
}

/** What one workload comes to on one platform. */
export interface Cell extends Pick<WorkloadReport, 'flavor' | 'outcome' | 'skipped'> {
  /** Why the pod is refused, is not sized, does not run there or needs an approval, and any other error. */
  readonly findings: readonly Pick<Finding, 'rule' | 'level' | 'message'>[];
}

type Place = 'apiVersion' | 'kind' | 'namespace' | 'name' | 'part' | 'template' | 'target' | 'file' | 'line';

export interface Row extends Pick<WorkloadReport, Place | 'replicas' | 'autoscaler' | 'countedWith' | 'replaced'> {
  /** Of one pod, before any platform changes them. */
  readonly requests: Figures | null;
  /** By the platform's id. */
  readonly on: Readonly<Record<string, Cell>>;
}

/** The workloads that have pods and are not in a platform's totals. `uncounted` there is all but `notRun`. */
export interface Gaps {
  readonly refused: number;
  readonly notSized: number;
  /** DaemonSets, where the platform runs none. */
  readonly notRun: number;
  /** Sized, but in an unknown number of pods. */
  readonly podsUnknown: number;
}

export interface PlatformTotals extends Totals, Gaps {
  /** The share of the billed vCPUs and GiB that is not requested, from 0 to 1. Null where nothing is billed. */
  readonly unrequested: Size | null;
  /** To stand beside the cost: `leaves out 2 workloads that it refuses`. Absent where all would run as counted. */
  readonly caveat?: string;
}

export interface Cheapest {
  /** Ids. Several where they cost the same. */
  readonly platforms: readonly string[];
  /** Every one of them has all of the input in its cost, and would run it. */
  readonly isComplete: boolean;
  /** Sentences with the cost, and with whatever it leaves out. */
  readonly message: string;
}

export interface Summary {
  /** By the platform's id. */
  readonly totals: Readonly<Record<string, PlatformTotals>>;
  /** Absent unless two platforms have prices, and all prices are in one currency. */
  readonly cheapest?: Cheapest;
}

export interface TargetSummary extends Summary {
  readonly name: string;
  /** As in a report: the render failed, or left something out. */
  readonly failed?: boolean;
  readonly partial?: boolean;
}

/** The same workloads on several platforms. */
export interface Comparison extends Summary {
  readonly version: 1;
  readonly platforms: readonly ComparedPlatform[];
  readonly workloads: readonly Row[];
  /** With `--render`. The summary of the whole then spans them all. */
  readonly targets?: readonly TargetSummary[];
  /** What belongs to no workload, such as a Helm release that is not sized, and the platforms that it holds for. */
  readonly findings: readonly (Finding & OfTargets & { readonly platforms: readonly string[] })[];
  readonly errors: readonly (ReadError & OfTargets)[];
}
