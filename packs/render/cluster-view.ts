import type { ArgoCluster } from './argo/clusters';
import type { FindObject } from './flux/references';

/** What the render of an Application or a Flux object may learn from the cluster, as far as the repository shows it. */
export interface ClusterView {
  readonly find: FindObject;
  /** The kinds that the target's CRDs define, as `group/version/Kind`. */
  readonly crdKinds: readonly string[];
  /** The clusters that Argo CD has a Secret for. */
  readonly argoClusters: readonly ArgoCluster[];
}
