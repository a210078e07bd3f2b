import type { Diff } from '../../policies/diff/diff';
import type { TargetsDiff } from '../../policies/diff/diff-targets';
import { describeFlavor } from '../../policies/platforms/describe';
import type { PlatformProfile } from '../../policies/platforms/platform';
import { describeCost } from '../../policies/report/table';
import { HOURS_PER_MONTH, type Totals } from '../../policies/report/totals';
import type { Finding } from '../../policies/rules/finding';
import { count } from '../../policies/util/words';
import { CHANGE_HEADINGS, formatChangeRow, type ChangeGroup } from './diff-rows';
import { describeGroupTargets, type TargetDiffTable } from './diff-targets';

// The parts of a diff's report that are the same in the terminal and in Markdown.

const COST_METHOD =
  `A month is ${HOURS_PER_MONTH} hours of each replica. An autoscaled workload counts at its replicas, brought within ` +
  "its autoscaler's bounds. Jobs and CronJobs are in the billed totals with one run each, and not in the cost.";

export const OLD_SIDE_HEADING = 'Broken in the old version';

export function hasTargets(diff: Diff): diff is TargetsDiff {
  return 'targets' in diff;
}

/** Returns the headings and then the rows, or nothing if there are no changes. */
export function buildChangeTable(diff: Diff, groups: readonly ChangeGroup[]): string[][] {
  if (groups.length === 0) return [];
  if (!hasTargets(diff)) return [CHANGE_HEADINGS, ...groups.map(formatChangeRow)];
  return [
    [...CHANGE_HEADINGS, 'Targets'],
    ...groups.map((each) => [...formatChangeRow(each), describeGroupTargets(each, diff)]),
  ];
}

export function formatDiffCounts({ workloads, unchanged, newFindings, notComparable, unsizedChanges }: Diff): string {
  const changes = (['changed', 'added', 'removed'] as const).map(
    (kind) => `${workloads.filter(({ change }) => change === kind).length} ${kind}`,
  );
  const newly = (level: Finding['level']): string =>
    count(newFindings.filter((finding) => finding.level === level).length, `new ${level}`);
  const rest = notComparable.length === 0 ? '' : `, ${count(notComparable.length, 'finding')} not comparable`;
  const unsized = unsizedChanges.length === 0 ? '' : ` ${count(unsizedChanges.length, 'change')} not sized.`;
  return `Workloads: ${changes.join(', ')}, ${unchanged} unchanged.${unsized} ${newly('error')}, ${newly('warning')}${rest}.`;
}

export function formatDiffTotals({ totals: { before, after }, monthlyCostChange: change }: Diff): string[] {
  const billed = (totals: Totals): string =>
    `${describeFlavor(totals)} in ${count(totals.pods, 'pod')}${totals.uncounted > 0 ? ` (${totals.uncounted} not counted)` : ''}`;
  const lines = [`Billed: ${billed(before)} → ${billed(after)}`];
  if (change === null || !before.monthlyCost || !after.monthlyCost) return lines;
  const sign = change.amount > 0 ? '+' : '';
  return [
    ...lines,
    `Monthly cost: ${sign}${describeCost(change)} (${describeCost(before.monthlyCost)} → ${describeCost(after.monthlyCost)})`,
    COST_METHOD,
  ];
}

export function formatInPlaceNotes(
  { workloads }: Diff,
  groups: readonly ChangeGroup[],
  { onResize }: PlatformProfile,
): string[] {
  const lines = groups.flatMap(({ title, changes: [{ inPlace }] }) =>
    inPlace?.allowed === false ? `${title}: ${inPlace.reasons.join(' ')}` : [],
  );
  const isOffered = workloads.some(({ inPlace, after }) => inPlace?.allowed && after?.outcome !== 'skipped');
  return [...lines, ...(isOffered ? [`In place is for pods on nodes. ${onResize.inShort}`] : [])];
}

export function listFindingSections({
  newFindings,
  clearedFindings,
  notComparable,
}: Diff): [string, readonly Finding[]][] {
  const errorsFirst = newFindings.toSorted((a, b) => Number(b.level === 'error') - Number(a.level === 'error'));
  return [
    ['New findings', errorsFirst],
    ['Not comparable, because the old version is broken or not sized', notComparable],
    ['Cleared findings', clearedFindings.map(withoutEdits)],
  ];
}

function withoutEdits(finding: Finding): Finding {
  return { ...finding, waysOut: finding.waysOut?.map((suggestion) => ({ ...suggestion, edits: [] })) };
}

export function formatCostMethod({ hasPrices }: TargetDiffTable): string[] {
  return hasPrices ? [COST_METHOD] : [];
}
