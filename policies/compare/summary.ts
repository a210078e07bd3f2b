import { count } from '../basics/words';
import type { Size } from '../platforms/catalog';
import { totalsOf } from '../report/totals';
import type { Member } from '../sizing/fleet';
import { countPods, sumShares, usualPods } from '../sizing/totals';
import { cheapestOf } from './cheapest';
import type { ComparedPlatform, Gaps, PlatformTotals, Row, Summary } from './comparison';

const BYTES_A_GIB = 2 ** 30;

export function summaryOf(rows: readonly Row[], platforms: readonly ComparedPlatform[]): Summary {
  const totals = Object.fromEntries(platforms.map((platform) => [platform.id, totalsOn(platform, rows)]));
  return { totals, cheapest: cheapestOf(platforms, totals) };
}

function totalsOn({ id, prices }: ComparedPlatform, rows: readonly Row[]): PlatformTotals {
  const members = new Map<Member, Row>();
  for (const row of rows) {
    const cell = row.on[id];
    if (cell) members.set({ ...row, flavor: cell.flavor, outcome: cell.outcome }, row);
  }
  const totals = totalsOf([...members.keys()], prices);
  const { shares, uncounted } = countPods([...members.keys()], usualPods);

  // A pod-level request, or a container that is left out of the size, can be above what is billed.
  const requested = sumShares(
    shares.map(({ workload, flavor, pods }) => {
      const { cpuMillis = 0, memoryBytes = 0 } = members.get(workload)?.requests ?? {};
      const cpu = Math.min(flavor.cpu, cpuMillis / 1000);
      return { workload, pods, flavor: { cpu, memoryGiB: Math.min(flavor.memoryGiB, memoryBytes / BYTES_A_GIB) } };
    }),
  );
  const shareOf = (key: keyof Size): number => Math.round((1 - requested[key] / totals[key]) * 1e4) / 1e4;
  const gaps: Gaps = {
    refused: uncounted.filter(({ outcome }) => outcome === 'refused').length,
    notSized: uncounted.filter(({ outcome }) => outcome === 'not-sized').length,
    notRun: rows.filter((row) => row.on[id]?.skipped === 'daemon-set' && !row.countedWith && !row.replaced).length,
    podsUnknown: uncounted.filter(({ flavor }) => flavor !== null).length,
  };
  return {
    ...totals,
    ...gaps,
    unrequested: totals.pods === 0 ? null : { cpu: shareOf('cpu'), memoryGiB: shareOf('memoryGiB') },
    caveat: describeGaps(gaps),
  };
}

function describeGaps({ refused, notSized, notRun, podsUnknown }: Gaps): string | undefined {
  const parts = [
    refused > 0 && `${count(refused, 'workload')} that it refuses`,
    notSized > 0 && `${count(notSized, 'workload')} that cannot be sized`,
    notRun > 0 && `${count(notRun, 'DaemonSet')} that it does not run`,
    podsUnknown > 0 && `${count(podsUnknown, 'workload')} with an unknown number of pods`,
  ].filter((part) => part !== false);
  return parts.length === 0 ? undefined : `leaves out ${parts.join(' and ')}`;
}
