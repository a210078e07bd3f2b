import type { ClusterIndex } from '../workloads/cluster/cluster-index';
import type { Surroundings } from '../workloads/cluster/surroundings';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { size, type Sizing, type SizingOptions } from './sizing';

export interface SizerOptions extends SizingOptions {
  /** Those that are given beside the input. */
  readonly clusterObjects: ClusterIndex;
}

export type Sizer = (item: PlacedWorkload) => Sizing;

/** Admits and sizes the workloads of a run. All of it has been read, since what surrounds a pod may come last. */
export function sizerFor(inventory: Inventory, given: SizerOptions): Sizer {
  const index = given.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
  // The surroundings travel in the options, so every what-if on a sizing has them too.
  const optionsIn = new Map<Surroundings, SizingOptions>([[given.surroundings, given]]);
  return (item) => {
    const surroundings = index.around(item);
    let options = optionsIn.get(surroundings);
    if (options === undefined) optionsIn.set(surroundings, (options = { ...given, surroundings }));
    return size(item.workload, options);
  };
}
