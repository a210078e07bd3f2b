import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import type { Diff } from '../../policies/diff/diff';
import type { DiffError } from '../../policies/diff/diff-errors';
import type { TargetsDiff } from '../../policies/diff/diff-targets';
import { describeFlavor } from '../../policies/platforms/describe';
import type { PlatformProfile } from '../../policies/platforms/platform';
import { describeCost } from '../../policies/report/table';
import { HOURS_PER_MONTH, type Totals } from '../../policies/report/totals';
import type { Finding } from '../../policies/rules/finding';
import type { TextStyle } from './text-style';
import { CHANGE_HEADINGS, formatChangeRow, groupChanges, type ChangeGroup } from './diff-rows';
import {
  collapseSimilarFindings,
  describeAffectedTargets,
  describeGroupTargets,
  buildTargetDiffTable,
  mergeIdenticalRows,
  type TargetDiffTable,
} from './diff-targets';
import {
  describeUnsizedChanges,
  listChangePrefixes,
  listErrors,
  summarizeOldErrors,
  summarizeOldWarnings,
  UNSIZED_HEADING,
} from './diff-unchecked';
import { escapeMarkdown, formatMarkdownItem, formatMarkdownTable } from './markdown';
import { formatMissingPrefixes, formatMissingPrefixesAsMarkdown } from './missing-prefixes';
import { createSourceLineReader } from './source-lines';
import { alignTargetTable } from './target-tables';
import { formatError, formatFinding, indentStyle, joinParagraphs, formatSection, type FixCommand } from './text';

const COST_METHOD =
  `A month is ${HOURS_PER_MONTH} hours of each replica. An autoscaled workload counts at its replicas, brought within ` +
  "its autoscaler's bounds. Jobs and CronJobs are in the billed totals with one run each, and not in the cost.";

/** A GitHub comment holds at most 65,536 characters, so each list gets a share of them. */
const MAX_LIST_CHARACTERS = 9000;
const MAX_COMMENT_CHARACTERS = 63_000;
/** A longer table of targets is collapsed, and only its first rows stay visible. */
const MAX_OPEN_ROWS = 10;
const ROWS_ABOVE_FOLD = 5;

const OLD_SIDE_HEADING = 'Broken in the old version';

function hasTargets(diff: Diff): diff is TargetsDiff {
  return 'targets' in diff;
}

/** Returns the headings and then the rows, or nothing if there are no changes. */
function buildChangeTable(diff: Diff, groups: readonly ChangeGroup[]): string[][] {
  if (groups.length === 0) return [];
  if (!hasTargets(diff)) return [CHANGE_HEADINGS, ...groups.map(formatChangeRow)];
  return [
    [...CHANGE_HEADINGS, 'Targets'],
    ...groups.map((each) => [...formatChangeRow(each), describeGroupTargets(each, diff)]),
  ];
}

function formatDiffCounts({ workloads, unchanged, newFindings, notComparable, unsizedChanges }: Diff): string {
  const changes = (['changed', 'added', 'removed'] as const).map(
    (kind) => `${workloads.filter(({ change }) => change === kind).length} ${kind}`,
  );
  const newly = (level: Finding['level']): string =>
    count(newFindings.filter((finding) => finding.level === level).length, `new ${level}`);
  const rest = notComparable.length === 0 ? '' : `, ${count(notComparable.length, 'finding')} not comparable`;
  const unsized = unsizedChanges.length === 0 ? '' : ` ${count(unsizedChanges.length, 'change')} not sized.`;
  return `Workloads: ${changes.join(', ')}, ${unchanged} unchanged.${unsized} ${newly('error')}, ${newly('warning')}${rest}.`;
}

function formatTotals({ totals: { before, after }, monthlyCostChange: change }: Diff): string[] {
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

function formatInPlaceNotes(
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

function listFindingSections({ newFindings, clearedFindings, notComparable }: Diff): [string, readonly Finding[]][] {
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

function formatSameBill({ sameBill }: TargetDiffTable): string[] {
  return sameBill.length === 0 ? [] : [`Reached, with the same bill: ${sameBill.join(', ')}`];
}

function formatCostMethod({ hasPrices }: TargetDiffTable): string[] {
  return hasPrices ? [COST_METHOD] : [];
}

function formatTargetsText(diff: TargetsDiff, { width }: TextStyle): string[] {
  const view = buildTargetDiffTable(diff);
  const remarks = [...formatSameBill(view), ...formatCostMethod(view)].map(printable);
  return [...alignTargetTable(view.table, [], width), ...remarks.flatMap((remark) => wrap(remark, width, '', '  '))];
}

/** Formats the result of `podfit diff` for a terminal. */
export function formatDiffText(diff: Diff, platform: PlatformProfile, style: TextStyle): string[] {
  const groups = groupChanges(diff.workloads);
  // Only new findings get a source line, because the old revision's files may have changed or gone.
  const [fresh, readSourceLine] = [new Set(diff.newFindings), createSourceLineReader()];
  const oldProblems = [...summarizeOldErrors(diff), ...summarizeOldWarnings(diff)];
  return joinParagraphs(
    alignColumns(buildChangeTable(diff, groups), [], style.width),
    hasTargets(diff) ? formatTargetsText(diff, style) : formatTotals(diff),
    formatSection(
      UNSIZED_HEADING,
      describeUnsizedChanges(diff).flatMap((line) => wrap(line, indentStyle(style).width, '', '  ')),
      style,
    ),
    formatSection('In place', formatInPlaceNotes(diff, groups, platform).map(printable), style),
    ...listFindingSections(diff).map(([heading, findings]) =>
      formatSection(
        heading,
        collapseSimilarFindings(findings).flatMap(({ finding, likewise }) => [
          formatFinding(finding, indentStyle(style), fresh.has(finding) ? readSourceLine(finding) : undefined),
          ...(likewise === undefined ? [] : wrap(printable(likewise), indentStyle(style).width, '  ')),
        ]),
        style,
      ),
    ),
    formatSection(
      OLD_SIDE_HEADING,
      listErrors(diff, 'before').map((error) => formatError(error, indentStyle(style))),
      style,
    ),
    listErrors(diff, 'after').map((error) => formatError(error, style)),
    oldProblems.length === 0 ? [] : wrap([...oldProblems, 'Run podfit check for the details.'].join(' '), style.width),
    formatMissingPrefixes(listChangePrefixes(diff), style.width),
    [...(hasTargets(diff) ? wrap(describeAffectedTargets(diff), style.width) : []), formatDiffCounts(diff)],
  );
}

function truncateLines(lines: readonly string[], maxCharacters: number): readonly string[] {
  let characters = 0;
  const cut = lines.findIndex((line) => (characters += line.length + 1) > maxCharacters);
  return cut < 0 ? lines : [...lines.slice(0, cut), '', `… and ${lines.length - cut} more.`];
}

function formatDetails(summary: string, lines: readonly string[]): string[] {
  // A summary is HTML, and may name the user's files.
  const text = summary.replace(/[&<>@]/g, (character) => `&#${character.charCodeAt(0)};`);
  return [`<details><summary>${text}</summary>`, '', ...lines, '', '</details>'];
}

function formatTargetsMarkdown(diff: TargetsDiff, maxCharacters: number): string[] {
  const view = buildTargetDiffTable(diff);
  const [headings = [], ...rows] = view.table;
  const isLong = rows.length > MAX_OPEN_ROWS;
  const joined = isLong ? mergeIdenticalRows(rows) : rows;
  const open = joined.length > MAX_OPEN_ROWS ? joined.slice(0, ROWS_ABOVE_FOLD) : joined;
  const summary = `${open.length < joined.length ? 'Those are the largest. ' : ''}All ${rows.length} targets`;
  const same = truncateLines(formatBullets(view.sameBill), maxCharacters / 2);
  const lines = joinParagraphs(
    truncateLines(formatMarkdownTable(headings, open), maxCharacters / 2),
    isLong ? formatDetails(summary, truncateLines(formatMarkdownTable(headings, rows), maxCharacters)) : [],
    same.length === 0 ? [] : formatDetails(`${count(view.sameBill.length, 'target')} with the same bill`, same),
    formatCostMethod(view).map(escapeMarkdown),
  );
  return lines.length === 0 ? [] : ['### Targets', '', ...lines];
}

function formatFindingItems(findings: readonly Finding[], fixCommand: FixCommand): string[] {
  return collapseSimilarFindings(findings).map(
    ({ finding, likewise }) =>
      formatMarkdownItem(finding, fixCommand) + (likewise === undefined ? '' : `\n  - ${escapeMarkdown(likewise)}`),
  );
}

function formatBullets(lines: readonly string[]): string[] {
  return lines.map((line) => `- ${escapeMarkdown(line)}`);
}

/** Formats the result of `podfit diff` as a pull request comment. */
export function formatDiffMarkdown(diff: Diff, platform: PlatformProfile, fixCommand: FixCommand): string[] {
  const groups = groupChanges(diff.workloads);
  const [headings = [], ...rows] = buildChangeTable(diff, groups);
  const formatErrorItems = (side: DiffError['side']): string[] =>
    listErrors(diff, side).map((error) => formatMarkdownItem(error));
  const [fresh, ...others] = [
    ...listFindingSections(diff).map(([heading, findings]) => ({
      heading,
      items: formatFindingItems(findings, fixCommand),
    })),
    { heading: 'In place', items: formatBullets(formatInPlaceNotes(diff, groups, platform)) },
    { heading: OLD_SIDE_HEADING, items: formatErrorItems('before') },
  ];
  const [errors, unsized] = [
    { heading: 'Bad input', items: formatErrorItems('after') },
    { heading: UNSIZED_HEADING, items: formatBullets(describeUnsizedChanges(diff)) },
  ];
  const folded = [
    { summaries: summarizeOldErrors(diff), items: formatErrorItems('both') },
    { summaries: summarizeOldWarnings(diff), items: formatFindingItems(diff.stillNotSized, fixCommand) },
  ];
  const prefixes = hasTargets(diff) ? (diff.missingPrefixes ?? []) : [];
  const sections = [fresh, errors, unsized, ...others, ...folded, { items: prefixes }];
  const lists = sections.filter(({ items }) => items.length > 0).length + (hasTargets(diff) ? 3 : 1);
  const maxCharacters = Math.min(MAX_LIST_CHARACTERS, MAX_COMMENT_CHARACTERS / lists);
  const part = ({ heading, items }: (typeof others)[number]): string[] =>
    items.length === 0 ? [] : [`### ${heading}`, '', ...truncateLines(items, maxCharacters)];
  return joinParagraphs(
    ['## podfit diff'],
    hasTargets(diff) ? [`**${escapeMarkdown(describeAffectedTargets(diff))}**`] : [],
    [formatDiffCounts(diff)],
    truncateLines(formatMarkdownTable(headings, rows), maxCharacters),
    hasTargets(diff) ? [] : formatBullets(formatTotals(diff)),
    ...[errors, fresh, unsized].map(part),
    hasTargets(diff) ? formatTargetsMarkdown(diff, maxCharacters) : [],
    ...others.map(part),
    ...folded.flatMap(({ summaries, items }) =>
      summaries.map((summary) => formatDetails(summary, truncateLines(items, maxCharacters))),
    ),
    prefixes.length === 0
      ? []
      : formatDetails(
          `${prefixes.length === 1 ? '1 address is' : `${prefixes.length} addresses are`} not allowed.`,
          truncateLines(formatMissingPrefixesAsMarkdown(prefixes), maxCharacters),
        ),
  );
}
