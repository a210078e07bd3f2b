import { alignColumns } from '../../../policies/basics/columns';
import { printable } from '../../../policies/basics/printable';
import { count } from '../../../policies/basics/words';
import type { Billing, Diff, WorkloadChange } from '../../../policies/diff/diff';
import { describeFlavor } from '../../../policies/platforms/describe';
import type { Profile } from '../../../policies/platforms/platform';
import { describeCost, describeReplicas } from '../../../policies/report/table';
import { HOURS_A_MONTH, type Totals } from '../../../policies/report/totals';
import type { Finding } from '../../../policies/rules/finding';
import { titleOf } from '../../../policies/workloads/identity';
import type { Paint } from './colour';
import { escapeMarkdown, markdownItem, markdownTable } from './markdown';
import { errorLine, findingLine, narrowed, paragraphs, section } from './text';

const HEADINGS = ['Workload', 'Change', 'Flavor', 'Replicas', 'Rolls the pods', 'In place'];
const COUNTING =
  `A month is ${HOURS_A_MONTH} hours of each replica. An autoscaled workload counts at its replicas, brought within ` +
  "its autoscaler's bounds. Jobs and CronJobs are in the billed totals with one run each, and not in the cost.";

/** GitHub takes 65,536 characters in a comment. Each of the lists gets a share. */
const MOST_CHARACTERS_A_LIST = 9000;

function beforeAndAfter({ before, after }: WorkloadChange, describe: (billing: Billing) => string): string {
  return [...new Set([before, after].flatMap((billing) => (billing ? describe(billing) : [])))].join(' → ');
}

function row(change: WorkloadChange): string[] {
  const { rollout, inPlace } = change;
  const restarts = inPlace?.restarts.length ? `, restarts ${inPlace.restarts.join(', ')}` : '';
  return [
    titleOf(change),
    change.change,
    beforeAndAfter(change, ({ flavor, outcome }) => (flavor ? describeFlavor(flavor) : outcome.replace('-', ' '))),
    beforeAndAfter(change, describeReplicas),
    rollout === null ? '-' : rollout.rolls ? 'yes' : `no: ${rollout.why}`,
    inPlace === null ? '-' : inPlace.allowed ? `yes${restarts}` : 'no',
  ];
}

function headline({ workloads, unchanged, newFindings, notComparable }: Diff): string {
  const changes = (['changed', 'added', 'removed'] as const).map(
    (kind) => `${workloads.filter(({ change }) => change === kind).length} ${kind}`,
  );
  const newly = (level: Finding['level']): string =>
    count(newFindings.filter((finding) => finding.level === level).length, `new ${level}`);
  const rest = notComparable.length === 0 ? '' : `, ${count(notComparable.length, 'finding')} not comparable`;
  return `Workloads: ${changes.join(', ')}, ${unchanged} unchanged. ${newly('error')}, ${newly('warning')}${rest}.`;
}

function totalLines({ totals: { before, after }, monthlyCostChange: change }: Diff): string[] {
  const billed = (totals: Totals): string =>
    `${describeFlavor(totals)} in ${count(totals.pods, 'pod')}${totals.uncounted > 0 ? ` (${totals.uncounted} not counted)` : ''}`;
  const lines = [`Billed: ${billed(before)} → ${billed(after)}`];
  if (change === null || !before.monthlyCost || !after.monthlyCost) return lines;
  const sign = change.amount > 0 ? '+' : '';
  return [
    ...lines,
    `Monthly cost: ${sign}${describeCost(change)} (${describeCost(before.monthlyCost)} → ${describeCost(after.monthlyCost)})`,
    COUNTING,
  ];
}

function inPlaceLines({ workloads }: Diff, { name }: Profile): string[] {
  const lines = workloads.flatMap((change) =>
    change.inPlace?.allowed === false ? `${titleOf(change)}: ${change.inPlace.reasons.join(' ')}` : [],
  );
  const isOffered = workloads.some(({ inPlace, after }) => inPlace?.allowed && after?.outcome !== 'skipped');
  return [...lines, ...(isOffered ? [`In place is for pods on nodes. ${name} replaces a pod instead.`] : [])];
}

function findingLists({
  newFindings,
  clearedFindings,
  stillNotSized,
  notComparable,
}: Diff): [string, readonly Finding[]][] {
  const errorsFirst = newFindings.toSorted((a, b) => Number(b.level === 'error') - Number(a.level === 'error'));
  return [
    ['New findings', errorsFirst],
    ['Not comparable, because the old version is broken', notComparable],
    ['Cleared findings', clearedFindings],
    ['Not sized, so not compared', stillNotSized],
  ];
}

export function formatDiffText(diff: Diff, platform: Profile, paint: Paint): string[] {
  return paragraphs(
    diff.workloads.length === 0 ? [] : alignColumns([HEADINGS, ...diff.workloads.map(row)]),
    totalLines(diff),
    section('In place', inPlaceLines(diff, platform).map(printable), paint),
    ...findingLists(diff).map(([heading, findings]) =>
      section(
        heading,
        findings.map((finding) => findingLine(finding, narrowed(paint))),
        paint,
      ),
    ),
    diff.errors.map((error) => errorLine(error, paint)),
    [headline(diff)],
  );
}

function bounded(lines: readonly string[]): readonly string[] {
  let characters = 0;
  const cut = lines.findIndex((line) => (characters += line.length + 1) > MOST_CHARACTERS_A_LIST);
  return cut < 0 ? lines : [...lines.slice(0, cut), '', `… and ${lines.length - cut} more.`];
}

export function formatDiffMarkdown(diff: Diff, platform: Profile): string[] {
  const part = (heading: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [`### ${heading}`, '', ...bounded(items)];
  const bullets = (lines: readonly string[]): string[] => lines.map((line) => `- ${escapeMarkdown(line)}`);
  return paragraphs(
    ['## podfit diff'],
    [headline(diff)],
    bounded(markdownTable(HEADINGS, diff.workloads.map(row))),
    bullets(totalLines(diff)),
    ...findingLists(diff).map(([heading, findings]) => part(heading, findings.map(markdownItem))),
    part('In place', bullets(inPlaceLines(diff, platform))),
    part('Bad input', diff.errors.map(markdownItem)),
  );
}
