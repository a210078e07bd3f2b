import { formatUsage } from '../admission/describe';
import {
  getTotalUsage,
  type QuotaClaim,
  type QuotaTally,
  type QuotaCapacity,
  type QuotaShortfall,
} from '../admission/quota-tally';
import { listSome } from '../util/words';
import { getAmount } from '../kubernetes/pod';
import { HARD_PATH } from '../workloads/cluster/quota';
import { isExempt, type ExemptionOptions } from './exemptions';
import type { RunProblem } from './rule';

// The rules resource-quota, quota-headroom and not-sized share these helpers. A shortfall is a quota key whose `hard`
// value is below what the pods need.

export const QUOTA_RULE = 'resource-quota';

/**
 * Finds the shortfalls of a quota. Root kustomizations are deployed apart, so each key is reported for the root that
 * needs the most of it. Workloads that are exempt from any of `rules` are left out.
 */
export function findWorstShortfalls(
  tally: QuotaTally,
  find: (room: QuotaCapacity, claims: readonly QuotaClaim[]) => QuotaShortfall[],
  rules: readonly string[],
  options: ExemptionOptions,
): QuotaShortfall[] {
  const isCounted = ({ workload }: QuotaClaim): boolean => !rules.some((rule) => isExempt(rule, workload, options));
  const worst = new Map<string, QuotaShortfall>();
  for (const group of tally.claims) {
    for (const shortfall of find(tally, options.exemptions.all.length === 0 ? group : group.filter(isCounted))) {
      if (shortfall.needed > (worst.get(shortfall.key)?.needed ?? 0n)) worst.set(shortfall.key, shortfall);
    }
  }
  return [...worst.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** For example: `requests.cpu 12 of 10 (Deployment shop/web 5 × 2, Job shop/load 1 × 2)`. */
export function describeShortfall({ key, hard, needed, claims, others }: QuotaShortfall): string {
  const shares = claims.map(({ workload: { title }, pods, usage }) =>
    key.endsWith('pods') ? `${title} ${pods}` : `${title} ${pods} × ${formatUsage(getAmount(usage, key), key)}`,
  );
  const rest = others > 0n ? `, and ${formatUsage(others, key)} more in its status.used` : '';
  return `${key} ${formatUsage(needed, key)} of ${formatUsage(hard, key)} (${listSome(shares, 3)}${rest})`;
}

/** A sentence that lists the workloads that a quota's sums leave out, if there are any. */
export function describeQuotaUncounted({ uncounted }: QuotaTally, options: ExemptionOptions): string | undefined {
  const named = uncounted.flatMap(({ workload, cause }) =>
    isExempt(QUOTA_RULE, workload, options) ? [] : `${workload.title} (${cause})`,
  );
  return named.length === 0 ? undefined : `Not counted: ${listSome([...new Set(named)].sort())}.`;
}

/** Finds the largest workload that could clear every shortfall by scaling down, and how many pods it could keep. */
export function findScaleDown(
  shortfalls: readonly QuotaShortfall[],
  minPods: (workload: QuotaClaim['workload']) => number,
): Pick<QuotaClaim, 'workload' | 'pods'> | undefined {
  for (const { workload } of shortfalls[0]?.claims ?? []) {
    const fitting = shortfalls.map(({ key, hard, needed, claims }) => {
      const claim = claims.find((each) => each.workload === workload);
      return claim ? Number((hard - needed + getTotalUsage(claim, key)) / getAmount(claim.usage, key)) : 0;
    });
    const pods = Math.min(...fitting);
    if (pods >= Math.max(1, minPods(workload))) return { workload, pods };
  }
  return undefined;
}

/**
 * Reports a problem on the quota itself, since no single workload causes it. The suggestions have no edits, because a
 * person must choose between them.
 */
export function reportOnQuota(
  { item }: QuotaTally,
  shortfalls: readonly QuotaShortfall[],
  message: string,
  alternative: string | undefined,
): RunProblem {
  const quantities = shortfalls.map(({ key, needed }) => `${key} ${formatUsage(needed, key)}`);
  const suggestions = [`raise the quota to ${quantities.join(', ')}`, alternative ?? []]
    .flat()
    .map((text) => ({ text, edits: [] }));
  const amounts = new Map(shortfalls.map(({ key, needed }) => [key, needed]));
  return { about: item, message, path: [...HARD_PATH, shortfalls[0]?.key ?? ''], suggestions, amounts };
}
