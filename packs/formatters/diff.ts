import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import type { Diff } from '../../policies/diff/diff';
import type { TargetsDiff } from '../../policies/diff/diff-targets';
import { describeFlavor } from '../../policies/platforms/describe';
import type { Profile } from '../../policies/platforms/platform';
import { describeCost } from '../../policies/report/table';
import { HOURS_A_MONTH, type Totals } from '../../policies/report/totals';
import type { Finding } from '../../policies/rules/finding';
import type { Paint } from './colour';
import { CHANGE_HEADINGS, changeRow, shareChanges, type SharedChange } from './diff-rows';
import { condensed, describeReach, describeShare, viewOf, withAlikeJoined, type TargetsView } from './diff-targets';
import { escapeMarkdown, markdownItem, markdownTable } from './markdown';
import { sourceLines } from './source-lines';
import { errorLine, findingLine, narrowed, paragraphs, section } from './text';

const COUNTING =
  `A month is ${HOURS_A_MONTH} hours of each replica. An autoscaled workload counts at its replicas, brought within ` +
  "its autoscaler's bounds. Jobs and CronJobs are in the billed totals with one run each, and not in the cost.";

/** A GitHub comment holds at most 65,536 characters, so each list gets a share of them. */
const MOST_CHARACTERS_A_LIST = 9000;
const MOST_CHARACTERS = 63_000;
/** A longer table of targets is collapsed, and only its first rows stay visible. */
const MOST_OPEN_ROWS = 10;
const ROWS_ABOVE_FOLD = 5;

function hasTargets(diff: Diff): diff is TargetsDiff {
  return 'targets' in diff;
}

/** Returns the headings and then the rows, or nothing if there are no changes. */
function changeTable(diff: Diff, shared: readonly SharedChange[]): string[][] {
  if (shared.length === 0) return [];
  if (!hasTargets(diff)) return [CHANGE_HEADINGS, ...shared.map(changeRow)];
  return [[...CHANGE_HEADINGS, 'Targets'], ...shared.map((each) => [...changeRow(each), describeShare(each, diff)])];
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

function inPlaceLines({ workloads }: Diff, shared: readonly SharedChange[], { onResize }: Profile): string[] {
  const lines = shared.flatMap(({ title, changes: [{ inPlace }] }) =>
    inPlace?.allowed === false ? `${title}: ${inPlace.reasons.join(' ')}` : [],
  );
  const isOffered = workloads.some(({ inPlace, after }) => inPlace?.allowed && after?.outcome !== 'skipped');
  return [...lines, ...(isOffered ? [`In place is for pods on nodes. ${onResize.inShort}`] : [])];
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
    ['Cleared findings', clearedFindings.map(withNothingToFix)],
    ['Not sized, so not compared', stillNotSized],
  ];
}

function withNothingToFix(finding: Finding): Finding {
  return { ...finding, waysOut: finding.waysOut?.map((way) => ({ ...way, edits: [] })) };
}

function sameBillLines({ sameBill }: TargetsView): string[] {
  return sameBill.length === 0 ? [] : [`Reached, with the same bill: ${sameBill.join(', ')}`];
}

function countingLines({ hasPrices }: TargetsView): string[] {
  return hasPrices ? [COUNTING] : [];
}

function targetsAsText(diff: TargetsDiff, { width }: Paint): string[] {
  const view = viewOf(diff);
  const remarks = [...sameBillLines(view), ...countingLines(view)].map(printable);
  return [...alignColumns(view.table), ...remarks.flatMap((remark) => wrap(remark, width, '', '  '))];
}

/** Formats the result of `podfit diff` for a terminal. */
export function formatDiffText(diff: Diff, platform: Profile, paint: Paint): string[] {
  const shared = shareChanges(diff.workloads);
  // Only new findings get a source line, because the old revision's files may have changed or gone.
  const [fresh, sourceLineOf] = [new Set(diff.newFindings), sourceLines()];
  return paragraphs(
    alignColumns(changeTable(diff, shared)),
    hasTargets(diff) ? targetsAsText(diff, paint) : totalLines(diff),
    section('In place', inPlaceLines(diff, shared, platform).map(printable), paint),
    ...findingLists(diff).map(([heading, findings]) =>
      section(
        heading,
        condensed(findings).flatMap(({ finding, likewise }) => [
          findingLine(finding, narrowed(paint), fresh.has(finding) ? sourceLineOf(finding) : undefined),
          ...(likewise === undefined ? [] : wrap(printable(likewise), narrowed(paint).width, '  ')),
        ]),
        paint,
      ),
    ),
    diff.errors.map((error) => errorLine(error, paint)),
    [...(hasTargets(diff) ? wrap(describeReach(diff), paint.width) : []), headline(diff)],
  );
}

function bounded(lines: readonly string[], most: number): readonly string[] {
  let characters = 0;
  const cut = lines.findIndex((line) => (characters += line.length + 1) > most);
  return cut < 0 ? lines : [...lines.slice(0, cut), '', `… and ${lines.length - cut} more.`];
}

function folded(summary: string, lines: readonly string[]): string[] {
  return [`<details><summary>${summary}</summary>`, '', ...lines, '', '</details>'];
}

function targetsAsMarkdown(diff: TargetsDiff, most: number): string[] {
  const view = viewOf(diff);
  const [headings = [], ...rows] = view.table;
  const isLong = rows.length > MOST_OPEN_ROWS;
  const joined = isLong ? withAlikeJoined(rows) : rows;
  const open = joined.length > MOST_OPEN_ROWS ? joined.slice(0, ROWS_ABOVE_FOLD) : joined;
  const summary = `${open.length < joined.length ? 'Those are the largest. ' : ''}All ${rows.length} targets`;
  const same = bounded(bullets(view.sameBill), most / 2);
  const lines = paragraphs(
    bounded(markdownTable(headings, open), most / 2),
    isLong ? folded(summary, bounded(markdownTable(headings, rows), most)) : [],
    same.length === 0 ? [] : folded(`${count(view.sameBill.length, 'target')} with the same bill`, same),
    countingLines(view).map(escapeMarkdown),
  );
  return lines.length === 0 ? [] : ['### Targets', '', ...lines];
}

function findingItems(findings: readonly Finding[]): string[] {
  return condensed(findings).map(
    ({ finding, likewise }) =>
      markdownItem(finding) + (likewise === undefined ? '' : `\n  - ${escapeMarkdown(likewise)}`),
  );
}

function bullets(lines: readonly string[]): string[] {
  return lines.map((line) => `- ${escapeMarkdown(line)}`);
}

/** Formats the result of `podfit diff` as a pull request comment. */
export function formatDiffMarkdown(diff: Diff, platform: Profile): string[] {
  const shared = shareChanges(diff.workloads);
  const [headings = [], ...rows] = changeTable(diff, shared);
  const [fresh, ...others] = [
    ...findingLists(diff).map(([heading, findings]) => ({ heading, items: findingItems(findings) })),
    { heading: 'In place', items: bullets(inPlaceLines(diff, shared, platform)) },
    { heading: 'Bad input', items: diff.errors.map(markdownItem) },
  ];
  const lists = [fresh, ...others].filter(({ items }) => items.length > 0).length + (hasTargets(diff) ? 3 : 1);
  const most = Math.min(MOST_CHARACTERS_A_LIST, MOST_CHARACTERS / lists);
  const part = ({ heading, items }: (typeof others)[number]): string[] =>
    items.length === 0 ? [] : [`### ${heading}`, '', ...bounded(items, most)];
  return paragraphs(
    ['## podfit diff'],
    hasTargets(diff) ? [`**${escapeMarkdown(describeReach(diff))}**`] : [],
    [headline(diff)],
    bounded(markdownTable(headings, rows), most),
    hasTargets(diff) ? [] : bullets(totalLines(diff)),
    part(fresh),
    hasTargets(diff) ? targetsAsMarkdown(diff, most) : [],
    ...others.map(part),
  );
}
