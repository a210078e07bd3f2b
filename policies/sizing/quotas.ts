import { usageOfAll, type Claim, type QuotaTally, type Uncounted } from '../admission/quota-tally';
import type { Charge } from '../admission/quota-usage';
import { isRefused } from '../admission/verdict';
import { isKind, type Quota } from '../workloads/cluster/cluster-object';
import type { PlacedObject } from '../workloads/cluster/copies';
import { deploymentsOf } from '../workloads/cluster/deployments';
import type { Doubt } from '../workloads/cluster/surroundings';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';
import type { PlacedWorkload } from '../workloads/inventory';
import { needsRoomToRoll } from '../workloads/surge';
import { mayMatch } from '../workloads/unrendered';
import type { Workload } from '../workloads/workload';
import type { Member } from './fleet';
import type { Sizing } from './sizing';
import { mostPods, usualPods } from './totals';

interface Account {
  /**
   * The claims by root kustomization, and then by workload. The root is '' for a workload outside any kustomization.
   */
  readonly claims: Map<string, Map<string, Claim>>;
  readonly uncounted: Uncounted[];
}

/** Why a workload is not counted toward a quota that may or may not apply to it. */
const DOUBTS: Readonly<Record<Doubt['cause'], string>> = {
  unknown: 'the quota is not fully known yet',
  unplaced: 'namespace not known',
  copies: 'the quota is defined more than once, in different ways',
  kept: 'the cluster has another copy of the quota',
  patched: 'a kustomization may patch the quota',
  unrendered: 'only some kustomizations deploy the two together',
};

/** Collects what each workload uses of its ResourceQuotas while the run is sized, for the quota rules to sum. */
export class QuotaLedger {
  private readonly accounts = new Map<Quota, Account>();

  /** `mayShrink` says that an unrendered kustomization may lower the workload's size or replicas. */
  record(item: PlacedWorkload, sizing: Sizing, member: Member, mayShrink: boolean): void {
    const { admitted, arrival, skip, options } = sizing;
    const { quotas, doubts } = options.surroundings;
    if (quotas.length + doubts.length === 0 || arrival.route === 'direct' || skip === 'helm-test') return;
    const [pods, most] = [usualPods(member), mostPods(member)];
    if (member.countedWith !== undefined || member.replaced || most === 0 || item.workload.isSuspended) return;
    // A refused pod uses no quota. It has its own finding, and so has a pod that is not sized.
    if (admitted === null ? skip === undefined : isRefused(admitted)) return;

    const { workload } = item;
    const leaveOut = (quota: Quota, cause: string): void => {
      this.accountOf(quota).uncounted.push({ workload, cause });
    };
    for (const { object, cause } of doubts) if (isKind(object, 'ResourceQuota')) leaveOut(object, DOUBTS[cause]);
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
        this.claim(item, charge, pods, most ?? pods);
        if (most === null) leaveOut(quota, 'beyond its least number of pods, as it has no maximum');
        else if (mayBeRescaled(item)) leaveOut(quota, 'beyond its written replicas, which a kustomization may change');
      }
    }
  }

  close(objects: readonly PlacedObject[]): QuotaTally[] {
    if (this.accounts.size === 0) return [];
    const keyOf = ({ namespace, name }: Identity): string => `${namespace ?? DEFAULT_NAMESPACE}/${name}`;
    const quotas = objects.flatMap((item) =>
      isKind(item.object, 'ResourceQuota') ? { item, quota: item.object } : [],
    );
    const dumps = new Map(quotas.flatMap(({ quota }) => (quota.spec.used.size > 0 ? [[keyOf(quota), quota]] : [])));
    return quotas.flatMap(({ item, quota }) => {
      const account = this.accounts.get(quota);
      if (account === undefined) return [];
      const everywhere = account.claims.get('') ?? new Map<string, Claim>();
      const byRoot = [...account.claims].flatMap(([root, own]) =>
        root === '' ? [] : new Map([...everywhere, ...own]),
      );
      return {
        item,
        hard: quota.spec.hard,
        // `hard` comes from the repository's copy of the quota, and `used` from a cluster dump's copy.
        used: (quota.spec.used.size > 0 ? quota : (dumps.get(keyOf(quota)) ?? quota)).spec.used,
        claims: (byRoot.length > 0 ? byRoot : [everywhere]).map((group) => [...group.values()]),
        uncounted: account.uncounted,
      };
    });
  }

  private claim({ workload, place }: PlacedWorkload, { quota, usage }: Charge, pods: number, most: number): void {
    const { surge, hasFixedName, apiVersion, kind, name, part = '' } = workload;
    const stalls = surge !== undefined && pods > 0 && needsRoomToRoll(surge, pods);
    const claim = { workload, usage, pods, mostPods: most, runs: runsOf(workload), needsRoomToRoll: stalls };
    const byRoot = this.accountOf(quota).claims;
    for (const { root } of deploymentsOf(place)) {
      const claims = byRoot.get(root) ?? new Map<string, Claim>();
      byRoot.set(root, claims);
      // A cluster has only one object of a name, however many files define it, so only the largest is counted.
      const key = hasFixedName ? `${apiVersion}/${kind}/${name}/${part}` : `${root}/${claims.size}`;
      const other = claims.get(key);
      if (other === undefined || isLarger(claim, other, quota)) claims.set(key, claim);
    }
  }

  private accountOf(quota: Quota): Account {
    let account = this.accounts.get(quota);
    if (account === undefined) this.accounts.set(quota, (account = { claims: new Map(), uncounted: [] }));
    return account;
  }
}

function mayBeRescaled({ workload, place }: PlacedWorkload): boolean {
  return deploymentsOf(place).some(({ changes }) =>
    changes.some(({ field, aim }) => field === 'replicas' && mayMatch(aim?.name, workload.name)),
  );
}

function runsOf({ shape, kind }: Workload): Claim['runs'] {
  if (kind.endsWith('CronJob')) return 'by-schedule';
  return shape.copies === 'job' || kind.endsWith('Job') ? 'once' : 'always';
}

/** Compares two claims by the largest share that each takes of any key of the quota. */
function isLarger(a: Claim, b: Claim, { spec }: Quota): boolean {
  const shareOf = (claim: Claim): number =>
    Math.max(...[...spec.hard].map(([key, hard]) => Number(usageOfAll(claim, key)) / Number(hard + 1n)));
  return shareOf(a) > shareOf(b) || (shareOf(a) === shareOf(b) && a.mostPods > b.mostPods);
}
