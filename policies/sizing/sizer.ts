import type { ClusterIndex } from '../workloads/cluster/cluster-index';
import type { Surroundings } from '../workloads/cluster/surroundings';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { size, type Sizing, type SizingOptions } from './sizing';

export interface SizerOptions extends SizingOptions {
  /** The cluster objects from the settings. Those in the input are added to them. */
  readonly clusterObjects: ClusterIndex;
}

export type Sizer = (item: PlacedWorkload) => Sizing;

/**
 * Creates the function that admits and sizes each workload of a run. The whole input must have been read, because a
 * pod's LimitRange or Namespace may come after it.
 */
export function sizerFor(inventory: Inventory, given: SizerOptions): Sizer {
  const index = given.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
  // The admission context is kept in the options, so that sizing the pod again with a change uses the same one.
  const optionsIn = new Map<Surroundings, SizingOptions>([[given.surroundings, given]]);
  return (item) => {
    const surroundings = index.around(item);
    let options = optionsIn.get(surroundings);
    if (options === undefined) optionsIn.set(surroundings, (options = { ...given, surroundings }));
    return size(item.workload, options);
  };
}
