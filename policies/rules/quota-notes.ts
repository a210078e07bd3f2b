import { formatUsage } from '../admission/describe';
import { usageOfAll, type Claim, type QuotaTally, type Room, type Shortfall } from '../admission/quota-tally';
import { listSome } from '../util/words';
import { amountIn } from '../kubernetes/pod';
import { HARD } from '../workloads/cluster/quota';
import { isExempt, type ExemptionOptions } from './exemptions';
import type { FleetNote } from './rule';

// The rules resource-quota, quota-headroom and not-sized share these helpers. A shortfall is a quota key whose `hard`
// value is below what the pods need.

export const QUOTA_RULE = 'resource-quota';

/**
 * Finds the shortfalls of a quota. Root kustomizations are deployed apart, so each key is reported for the root that
 * needs the most of it. Workloads that are exempt from any of `rules` are left out.
 */
export function worstShortfalls(
  tally: QuotaTally,
  find: (room: Room, claims: readonly Claim[]) => Shortfall[],
  rules: readonly string[],
  options: ExemptionOptions,
): Shortfall[] {
  const counts = ({ workload }: Claim): boolean => !rules.some((rule) => isExempt(rule, workload, options));
  const worst = new Map<string, Shortfall>();
  for (const group of tally.claims) {
    for (const shortfall of find(tally, options.exemptions.length === 0 ? group : group.filter(counts))) {
      if (shortfall.needed > (worst.get(shortfall.key)?.needed ?? 0n)) worst.set(shortfall.key, shortfall);
    }
  }
  return [...worst.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** For example: `requests.cpu 12 of 10 (Deployment shop/web 5 × 2, Job shop/load 1 × 2)`. */
export function describeShortfall({ key, hard, needed, claims, others }: Shortfall): string {
  const shares = claims.map(({ workload: { title }, pods, usage }) =>
    key.endsWith('pods') ? `${title} ${pods}` : `${title} ${pods} × ${formatUsage(amountIn(usage, key), key)}`,
  );
  const rest = others > 0n ? `, and ${formatUsage(others, key)} more in its status.used` : '';
  return `${key} ${formatUsage(needed, key)} of ${formatUsage(hard, key)} (${listSome(shares, 3)}${rest})`;
}

/** A sentence that lists the workloads that a quota's sums leave out, if there are any. */
export function describeUncountedIn({ uncounted }: QuotaTally, options: ExemptionOptions): string | undefined {
  const named = uncounted.flatMap(({ workload, cause }) =>
    isExempt(QUOTA_RULE, workload, options) ? [] : `${workload.title} (${cause})`,
  );
  return named.length === 0 ? undefined : `Not counted: ${listSome([...new Set(named)].sort())}.`;
}

/** Finds the largest workload that could clear every shortfall by scaling down, and how many pods it could keep. */
export function fewerPods(
  shortfalls: readonly Shortfall[],
  leastOf: (workload: Claim['workload']) => number,
): Pick<Claim, 'workload' | 'pods'> | undefined {
  for (const { workload } of shortfalls[0]?.claims ?? []) {
    const fitting = shortfalls.map(({ key, hard, needed, claims }) => {
      const claim = claims.find((each) => each.workload === workload);
      return claim ? Number((hard - needed + usageOfAll(claim, key)) / amountIn(claim.usage, key)) : 0;
    });
    const pods = Math.min(...fitting);
    if (pods >= Math.max(1, leastOf(workload))) return { workload, pods };
  }
  return undefined;
}

/**
 * Reports a problem on the quota itself, since no single workload causes it. The suggestions have no edits, because a
 * person must choose between them.
 */
export function noteOnQuota(
  { item }: QuotaTally,
  shortfalls: readonly Shortfall[],
  message: string,
  instead: string | undefined,
): FleetNote {
  const figures = shortfalls.map(({ key, needed }) => `${key} ${formatUsage(needed, key)}`);
  const waysOut = [`raise the quota to ${figures.join(', ')}`, instead ?? []]
    .flat()
    .map((text) => ({ text, edits: [] }));
  return { about: item, message, path: [...HARD, shortfalls[0]?.key ?? ''], waysOut };
}
