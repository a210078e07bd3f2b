import { count } from '../util/words';
import { findPlatform } from '../platforms';
import type { FlavorSize } from '../platforms/catalog';
import { computeTotals } from '../report/totals';
import { needsApproval } from '../rules/needs-approval';
import { notSized } from '../rules/not-sized';
import { resourceQuota } from '../rules/resource-quota';
import { restrictedFeature } from '../rules/restricted-feature';
import type { FleetWorkload } from '../sizing/fleet';
import { countPods, sumShares, getUsualPods } from '../sizing/totals';
import { findCheapest } from './cheapest';
import type {
  ComparedPlatform,
  Comparison,
  UncountedWorkloads,
  PlatformTotals,
  ComparisonRow,
  ComparisonSummary,
} from './comparison';

const BYTES_PER_GIB = 2 ** 30;
const OVER_QUOTA = 'counts more pods than a quota lets run';

/** The results of the whole run, or of one target. */
type Results = Pick<Comparison, 'workloads' | 'findings' | 'errors'>;

/** Totals a comparison for each platform, and names the cheapest. */
export function summarizeComparison(results: Results, platforms: readonly ComparedPlatform[]): ComparisonSummary {
  const totals = Object.fromEntries(platforms.map((platform) => [platform.id, sumPlatformTotals(platform, results)]));
  const isAllSeen = results.errors.length === 0 && results.findings.every(({ rule }) => rule !== notSized.id);
  return { totals, cheapest: findCheapest(platforms, totals, isAllSeen) };
}

function sumPlatformTotals({ id, prices }: ComparedPlatform, { workloads: rows, findings }: Results): PlatformTotals {
  const members = new Map<FleetWorkload, ComparisonRow>();
  for (const row of rows) {
    const cell = row.on[id];
    if (cell) members.set({ ...row, flavor: cell.flavor, outcome: cell.outcome }, row);
  }
  const totals = computeTotals([...members.keys()], prices);
  const { shares, uncounted } = countPods([...members.keys()], getUsualPods);

  // Requests are capped at the flavor: a pod-level request, or a container that the platform does not count, can exceed
  // it.
  const requested = sumShares(
    shares.map(({ workload, flavor, pods }) => {
      const { cpuMillis = 0, memoryBytes = 0 } = members.get(workload)?.requests ?? {};
      const cpu = Math.min(flavor.cpu, cpuMillis / 1000);
      return { workload, pods, flavor: { cpu, memoryGiB: Math.min(flavor.memoryGiB, memoryBytes / BYTES_PER_GIB) } };
    }),
  );
  const unrequestedShare = (key: keyof FlavorSize): number =>
    Math.round((1 - requested[key] / totals[key]) * 1e4) / 1e4;
  const gaps: UncountedWorkloads = {
    refused: uncounted.filter(({ outcome }) => outcome === 'refused').length,
    notSized: uncounted.filter(({ outcome }) => outcome === 'not-sized').length,
    notRun: rows.filter((row) => row.on[id]?.skipped === 'daemon-set' && !row.countedWith && !row.replaced).length,
    podsUnknown: uncounted.filter(({ flavor }) => flavor !== null).length,
  };
  const isOverQuota = findings.some(({ rule, platforms }) => rule === resourceQuota.id && platforms.includes(id));
  const rules = listRestrictionRules(id);
  const restricted = shares.filter(({ workload }) =>
    members.get(workload)?.on[id]?.findings.some(({ rule }) => rules.includes(rule)),
  );
  const caveats = [
    describeLeftOut(gaps) ?? [],
    restricted.length > 0 ? `counts ${count(restricted.length, 'workload')} that it may not run as written` : [],
    isOverQuota ? OVER_QUOTA : [],
  ];
  return {
    ...totals,
    ...gaps,
    unrequested: totals.pods === 0 ? null : { cpu: unrequestedShare('cpu'), memoryGiB: unrequestedShare('memoryGiB') },
    caveat: caveats.flat().join(', and ') || undefined,
  };
}

/** The warnings about a pod's features. On a platform with no allowlist, `needs-approval` is only about a large size. */
function listRestrictionRules(platform: string): string[] {
  const hasAllowlist = findPlatform(platform).profile.restrictions.some(({ effect }) => effect === 'needs-approval');
  return [restrictedFeature.id, ...(hasAllowlist ? [needsApproval.id] : [])];
}

function describeLeftOut({ refused, notSized: unsized, notRun, podsUnknown }: UncountedWorkloads): string | undefined {
  const parts = [
    refused > 0 && `${count(refused, 'workload')} that it refuses`,
    unsized > 0 && `${count(unsized, 'workload')} that cannot be sized`,
    notRun > 0 && `${count(notRun, 'DaemonSet')} that it does not run`,
    podsUnknown > 0 && `${count(podsUnknown, 'workload')} with an unknown number of pods`,
  ].filter((part) => part !== false);
  return parts.length === 0 ? undefined : `leaves out ${parts.join(' and ')}`;
}
