import { findLimitViolations } from '../admission/limit-bounds';
import { isRefusedByAdmission } from '../admission/admission-result';
import type { PlacedClusterObject } from '../workloads/cluster/precedence';
import type { ClusterObject } from '../workloads/cluster/cluster-object';
import type { UncertainObject } from '../workloads/cluster/admission-context';
import type { Workload } from '../workloads/workload';
import type { Sizing } from './sizing';

/**
 * A LimitRange whose bounds are unknown, because it is patched or has unknown values, and the workloads that were
 * therefore not checked against it.
 */
export interface UnappliedLimitRange {
  readonly item: PlacedClusterObject;
  readonly uncertainty: UncertainObject;
  readonly workloads: readonly Workload[];
}

/** Whether the pod has yet to pass admission, and nothing is known to refuse it. */
export function awaitsAdmission({ admitted, workload, input }: Sizing): boolean {
  return admitted !== null && input.route !== 'direct' && !workload.status && !isRefusedByAdmission(admitted);
}

/** Collects the unapplied LimitRanges while the run is sized, so that each is reported once. */
export class UnappliedLimitRangeTracker {
  private readonly records = new Map<ClusterObject, { uncertainty: UncertainObject; workloads: Workload[] }>();

  record(sizing: Sizing): void {
    const { admitted, skip, workload } = sizing;
    const { uncertainObjects, uncertainRanges } = sizing.options.admissionContext;
    if (uncertainRanges.length === 0 || !admitted || skip !== undefined || !awaitsAdmission(sizing)) return;
    // These pods get their own finding, which names the request or limit concerned.
    if (admitted.conflicts.length > 0 || findLimitViolations(admitted.pod, uncertainRanges).length > 0) return;
    for (const uncertainty of uncertainObjects) {
      if (
        uncertainty.object.kind !== 'LimitRange' ||
        (uncertainty.cause !== 'unknown' && uncertainty.cause !== 'patched')
      )
        continue;
      const record = this.records.get(uncertainty.object) ?? { uncertainty, workloads: [] };
      this.records.set(uncertainty.object, record);
      record.workloads.push(workload);
    }
  }

  close(objects: readonly PlacedClusterObject[]): UnappliedLimitRange[] {
    return objects.flatMap((item) => {
      const record = this.records.get(item.object);
      return record ? { item, ...record } : [];
    });
  }
}
