import type { QuotaTally } from '../admission/quota-tally';
import type { Size } from '../platforms/catalog';
import type { Bounds } from '../workloads/autoscaler';
import type { Identity } from '../workloads/identity';
import type { Unseen } from '../workloads/objects';
import type { Origin } from '../workloads/place';
import type { Outcome } from './sizing';
import type { Unapplied } from './unapplied';

/** What the sums of a run take from one workload. */
export interface Member extends Identity, Origin {
  /** The path of its pod template, in a kind that has several. */
  readonly template?: string;
  /** As the manifest has it. Null for a DaemonSet, and where it cannot be known. */
  readonly replicas: number | null;
  readonly autoscaler?: Bounds;
  /** Its controller is in the report too, and stands for its pods in totals. */
  readonly countedWith?: string;
  /** The same object comes again in its file or stream, and totals count that copy. */
  readonly replaced?: true;
  readonly flavor: Size | null;
  readonly outcome: Outcome;
  /** The injectors for which upstream's figures stand in. */
  readonly assumed?: readonly string[];
}

/** Why a workload may count for less in a budget than it does as written. */
export type Relief = 'bill' | 'namespace' | 'autoscaler';

/** Everything in one run, for the rules that need it all. */
export interface Fleet {
  readonly workloads: readonly Member[];
  readonly opaque: readonly Unseen[];
  /** Workloads that could be in any namespace. */
  readonly unplaced: ReadonlySet<Member>;
  /** Why a render may take a workload out of a budget. The finding on the kustomization says so. */
  readonly reliefs?: ReadonlyMap<Member, readonly Relief[]>;
  readonly quotas?: readonly QuotaTally[];
  readonly unapplied?: readonly Unapplied[];
}
