import { getTotalUsage, type QuotaClaim, type QuotaTally, type UncountedWorkload } from '../admission/quota-tally';
import type { QuotaCharge } from '../admission/quota-usage';
import { isRefusedByAdmission } from '../admission/admission-result';
import { isKind, type Quota } from '../workloads/cluster/cluster-object';
import type { PlacedClusterObject } from '../workloads/cluster/precedence';
import { findChangesByName, listOverlayRoutes } from '../workloads/cluster/overlay-routes';
import type { UncertainObject } from '../workloads/cluster/admission-context';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';
import type { PlacedWorkload } from '../workloads/inventory';
import { needsRoomToRoll } from '../workloads/surge';
import type { Workload } from '../workloads/workload';
import type { FleetWorkload } from './fleet';
import type { Sizing } from './sizing';
import { getMaxPods, getUsualPods } from './totals';

interface QuotaRecord {
  /**
   * The claims by root kustomization, and then by workload. The root is '' for a workload outside any kustomization.
   */
  readonly claims: Map<string, Map<string, QuotaClaim>>;
  readonly uncounted: UncountedWorkload[];
}

/** Why a workload is not counted toward a quota that may or may not apply to it. */
const UNCERTAIN_CAUSES: Readonly<Record<UncertainObject['cause'], string>> = {
  unknown: 'the quota is not fully known yet',
  unplaced: 'namespace not known',
  copies: 'the quota is defined more than once, in different ways',
  kept: 'the cluster has another copy of the quota',
  patched: 'a kustomization may patch the quota',
  unrendered: 'only some kustomizations deploy the two together',
};

/** Collects what each workload uses of its ResourceQuotas while the run is sized, for the quota rules to sum. */
export class QuotaTracker {
  private readonly records = new Map<Quota, QuotaRecord>();

  /** `mayShrink` says that an unrendered kustomization may lower the workload's size or replicas. */
  record(item: PlacedWorkload, sizing: Sizing, row: FleetWorkload, mayShrink: boolean): void {
    const { admitted, input, skip, options } = sizing;
    const { quotas, uncertainObjects } = options.admissionContext;
    if (quotas.length + uncertainObjects.length === 0 || input.route === 'direct' || skip === 'helm-test') return;
    const [pods, maxPods] = [getUsualPods(row), getMaxPods(row)];
    if (row.countedWith !== undefined || row.replaced || maxPods === 0 || item.workload.isSuspended) return;
    // A finished pod uses no quota, even where it is still billed.
    if (item.workload.status?.isFinished) return;
    // A refused pod uses no quota. It has its own finding, and so has a pod that is not sized.
    if (admitted === null ? skip === undefined : isRefusedByAdmission(admitted)) return;

    const { workload } = item;
    const leaveOut = (quota: Quota, cause: string): void => {
      this.getRecord(quota).uncounted.push({ workload, cause });
    };
    for (const { object, cause } of uncertainObjects)
      if (isKind(object, 'ResourceQuota')) leaveOut(object, UNCERTAIN_CAUSES[cause]);
    for (const quota of quotas) {
      const charge = admitted?.charges.find((each) => each.quota === quota);
      const isByClass = quota.spec.scopes.some(({ name }) => name === 'PriorityClass');
      if (skip !== undefined && admitted?.conflicts.length !== 0) leaveOut(quota, 'not sized');
      else if (isByClass && admitted?.pod.traits?.priorityClass === null) leaveOut(quota, 'priority class not known');
      else if (charge === undefined || charge.usage.size === 0) continue;
      else if (pods === null) {
        // A placeholder in the replicas has its own finding, unless the pod is skipped.
        if (workload.placeholders.length === 0 || skip !== undefined) leaveOut(quota, 'number of pods not known');
      } else if (mayShrink) leaveOut(quota, 'a kustomization may change it');
      else {
        this.addClaim(item, charge, pods, maxPods ?? pods);
        if (maxPods === null) leaveOut(quota, 'beyond its least number of pods, as it has no maximum');
        else if (mayBeRescaled(item)) leaveOut(quota, 'beyond its written replicas, which a kustomization may change');
      }
    }
  }

  close(objects: readonly PlacedClusterObject[]): QuotaTally[] {
    if (this.records.size === 0) return [];
    const keyOf = ({ namespace, name }: Identity): string => `${namespace ?? DEFAULT_NAMESPACE}/${name}`;
    const quotas = objects.flatMap((item) =>
      isKind(item.object, 'ResourceQuota') ? { item, quota: item.object } : [],
    );
    const dumps = new Map(quotas.flatMap(({ quota }) => (quota.spec.used.size > 0 ? [[keyOf(quota), quota]] : [])));
    return quotas.flatMap(({ item, quota }) => {
      const record = this.records.get(quota);
      if (record === undefined) return [];
      const everywhere = record.claims.get('') ?? new Map<string, QuotaClaim>();
      const byRoot = [...record.claims].flatMap(([root, own]) => (root === '' ? [] : new Map([...everywhere, ...own])));
      return {
        item,
        hard: quota.spec.hard,
        // `hard` comes from the repository's copy of the quota, and `used` from a cluster dump's copy.
        used: (quota.spec.used.size > 0 ? quota : (dumps.get(keyOf(quota)) ?? quota)).spec.used,
        claims: (byRoot.length > 0 ? byRoot : [everywhere]).map((group) => [...group.values()]),
        uncounted: record.uncounted,
      };
    });
  }

  private addClaim(
    { workload, place }: PlacedWorkload,
    { quota, usage }: QuotaCharge,
    pods: number,
    maxPods: number,
  ): void {
    const { rollingUpdate, hasFixedName, apiVersion, kind, name, part = '' } = workload;
    const stalls = rollingUpdate !== undefined && pods > 0 && needsRoomToRoll(rollingUpdate, pods);
    const claim = { workload, usage, pods, maxPods, runs: getRunMode(workload), needsRoomToRoll: stalls };
    const byRoot = this.getRecord(quota).claims;
    for (const { root } of listOverlayRoutes(place)) {
      const claims = byRoot.get(root) ?? new Map<string, QuotaClaim>();
      byRoot.set(root, claims);
      // A cluster has only one object of a name, however many files define it, so only the largest is counted.
      const key = hasFixedName ? `${apiVersion}/${kind}/${name}/${part}` : `${root}/${claims.size}`;
      const other = claims.get(key);
      if (other === undefined || isLarger(claim, other, quota)) claims.set(key, claim);
    }
  }

  private getRecord(quota: Quota): QuotaRecord {
    let record = this.records.get(quota);
    if (record === undefined) this.records.set(quota, (record = { claims: new Map(), uncounted: [] }));
    return record;
  }
}

function mayBeRescaled({ workload, place }: PlacedWorkload): boolean {
  return listOverlayRoutes(place).some((route) =>
    findChangesByName(workload.name, route).some(({ field }) => field === 'replicas'),
  );
}

function getRunMode({ shape, kind, hook }: Workload): QuotaClaim['runs'] {
  if (kind.endsWith('CronJob')) return 'by-schedule';
  return shape.copies === 'job' || kind.endsWith('Job') || (kind === 'Pod' && hook) ? 'once' : 'always';
}

/** Compares two claims by the largest share that each takes of any key of the quota. */
function isLarger(a: QuotaClaim, b: QuotaClaim, { spec }: Quota): boolean {
  const shareOf = (claim: QuotaClaim): number =>
    Math.max(...[...spec.hard].map(([key, hard]) => Number(getTotalUsage(claim, key)) / Number(hard + 1n)));
  return shareOf(a) > shareOf(b) || (shareOf(a) === shareOf(b) && a.maxPods > b.maxPods);
}
