import { breachesOf } from '../admission/limit-bounds';
import { isRefused } from '../admission/verdict';
import type { PlacedObject } from '../workloads/cluster/copies';
import type { ClusterObject } from '../workloads/cluster/cluster-object';
import type { Doubt } from '../workloads/cluster/surroundings';
import type { Workload } from '../workloads/workload';
import type { Sizing } from './sizing';

/**
 * A LimitRange whose bounds are unknown, because it is patched or has unknown values, and the workloads that were
 * therefore not checked against it.
 */
export interface Unapplied {
  readonly item: PlacedObject;
  readonly doubt: Doubt;
  readonly workloads: readonly Workload[];
}

/** Whether the pod has yet to pass admission, and nothing is known to refuse it. */
export function awaitsAdmission({ admitted, workload, arrival }: Sizing): boolean {
  return admitted !== null && arrival.route !== 'direct' && !workload.status && !isRefused(admitted);
}

/** Collects the unapplied LimitRanges while the run is sized, so that each is reported once. */
export class UnappliedLedger {
  private readonly accounts = new Map<ClusterObject, { doubt: Doubt; workloads: Workload[] }>();

  record(sizing: Sizing): void {
    const { admitted, skip, workload } = sizing;
    const { doubts, doubtfulRanges } = sizing.options.surroundings;
    if (doubtfulRanges.length === 0 || !admitted || skip !== undefined || !awaitsAdmission(sizing)) return;
    // These pods get their own finding, which names the request or limit concerned.
    if (admitted.conflicts.length > 0 || breachesOf(admitted.pod, doubtfulRanges).length > 0) return;
    for (const doubt of doubts) {
      if (doubt.object.kind !== 'LimitRange' || (doubt.cause !== 'unknown' && doubt.cause !== 'patched')) continue;
      const account = this.accounts.get(doubt.object) ?? { doubt, workloads: [] };
      this.accounts.set(doubt.object, account);
      account.workloads.push(workload);
    }
  }

  close(objects: readonly PlacedObject[]): Unapplied[] {
    return objects.flatMap((item) => {
      const account = this.accounts.get(item.object);
      return account ? { item, ...account } : [];
    });
  }
}
