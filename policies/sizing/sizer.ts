import type { ClusterIndex } from '../workloads/cluster/cluster-index';
import type { AdmissionContext } from '../workloads/cluster/admission-context';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { findWorkloadRelations } from '../workloads/relations';
import { sizeRunningPod } from './running-pods';
import { sizeWorkload, type Sizing, type SizingOptions } from './sizing';

export interface SizerOptions extends SizingOptions {
  /** The cluster objects from the settings. Those in the input are added to them. */
  readonly clusterObjects: ClusterIndex;
}

export type Sizer = (item: PlacedWorkload) => Sizing;

/**
 * Creates the function that admits and sizes each workload of a run. The whole input must have been read, because a
 * pod's LimitRange or Namespace may come after it.
 */
export function createSizer(inventory: Inventory, given: SizerOptions): Sizer {
  const index = given.clusterObjects.including(inventory.clusterObjects, inventory.workloads);
  const relations = needsRelations(inventory) ? findWorkloadRelations(inventory) : undefined;
  const rollouts = new Map([...(relations?.templateSources ?? [])].map(([rollout, source]) => [source, rollout]));
  // The admission context is kept in the options, so that sizing the pod again with a change uses the same one.
  const optionsByContext = new WeakMap<AdmissionContext, SizingOptions>([[given.admissionContext, given]]);
  return (item) => {
    const context = index.findContext(item, rollouts.get(item)?.workload);
    let options = optionsByContext.get(context);
    if (options === undefined) optionsByContext.set(context, (options = { ...given, admissionContext: context }));
    if (item.workload.status === undefined) return sizeWorkload(item.workload, options);
    return sizeRunningPod(item.workload, options, relations?.controllers.get(item)?.workload);
  };
}

/** Sizing reads another workload only for a Rollout's template, and for a running pod whose controller may be there. */
function needsRelations({ workloads }: Inventory): boolean {
  if (workloads.some(({ workload }) => workload.workloadRef)) return true;
  return (
    workloads.some(({ workload }) => workload.status && workload.owner) &&
    workloads.some(({ workload }) => !workload.status)
  );
}
