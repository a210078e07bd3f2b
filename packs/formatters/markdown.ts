import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { formatHeadline, splitFindingText } from '../../policies/report/finding-text';
import { listAllFindings, type Report } from '../../policies/report/report';
import { describeTargets, type WithTargets } from '../../policies/report/shared-findings';
import { describeTotals, TABLE_HEADINGS, formatTableRows } from '../../policies/report/table';
import {
  describeEmptyTargets,
  isEmptyTarget,
  splitByTarget,
  buildTargetTable,
} from '../../policies/report/target-table';
import type { Savings } from '../../policies/report/savings';
import type { Finding } from '../../policies/rules/finding';
import type { ReadError } from '../../policies/workloads/inventory';
import { describePredictions } from '../../policies/report/predictions';
import { describeCoverage } from '../../policies/report/coverage';
import { formatMissingPrefixesAsMarkdown } from './missing-prefixes';
import { SAVINGS_TITLE, buildSavingsTable, formatSavingsTotal } from './savings';
import { type FixCommand, isListedByDefault, NO_WORKLOADS, joinParagraphs, formatLocation, formatCounts } from './text';

const LEVELS = ['error', 'warning', 'info'] as const;
const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

/** Escapes text so that it cannot become markup, a link or a mention. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~$!#<>&]/g, (mark) => ENTITIES[mark] ?? `\\${mark}`)
    .replace(/@|:(?=\/\/)|(?<=\bwww)\./g, '$&&#8203;');
}

export function formatMarkdownTable(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  return rows.length === 0 ? [] : [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)];
}

/** Formats a finding or an error as a list item. A finding's suggestions become a nested list. */
export function formatMarkdownItem(item: (Finding | ReadError) & WithTargets, fixCommand?: FixCommand): string {
  const targets = describeTargets(item);
  const where = targets === undefined ? '' : `<br>${escapeMarkdown(targets)}`;
  const place = item.file === undefined ? '' : ` in ${escapeMarkdown(formatLocation(item))}`;
  if (!('rule' in item)) return `- **error**${place}: ${escapeMarkdown(item.message)}${where}`;
  const { cause, suggestions } = splitFindingText(item);
  const segments = cause.map(({ text, isCommand }) => (isCommand ? formatCodeSpan(text) : escapeMarkdown(text)));
  const mark = (): string => (fixCommand ? ` (${formatCodeSpan(fixCommand.format([item.rule]))} does this)` : '');
  return [
    `- **${item.level}** \`${item.rule}\`${place}: ${escapeMarkdown(formatHeadline(item))}<br>${segments.join(' ')}${where}`,
    ...suggestions.map(({ text, isMarked }) => `  - ${escapeMarkdown(text)}${isMarked ? mark() : ''}`),
  ].join('\n');
}

/** The delimiter must be longer than any run of backticks in the text. */
function formatCodeSpan(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longest + 1);
  return longest === 0 ? `${fence}${text}${fence}` : `${fence} ${text} ${fence}`;
}

/** A GitHub job summary holds 1 MiB. This limit leaves room for the headings and for what the workflow step adds. */
export const MAX_SUMMARY_BYTES = 1_000_000;
/** The workload table keeps this much even if the findings could fill the whole summary. */
const MIN_TABLE_BYTES = 50_000;
/** The table of targets must fit in the room that `MAX_SUMMARY_BYTES` leaves. */
const MAX_TARGET_BYTES = 30_000;
/** Lines are clipped, so that one huge name does not push out everything after it. */
const MAX_LINE_LENGTH = 10_000;

export function countBytes(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + Buffer.byteLength(line) + 1, 0);
}

export function takeLinesThatFit(lines: readonly string[], maxBytes: number): string[] {
  const clipped = lines.map((line) => (line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line));
  let bytes = 0;
  const cut = clipped.findIndex((line) => (bytes += countBytes([line])) > maxBytes);
  return cut < 0 ? clipped : clipped.slice(0, cut);
}

export function describeOmitted(counts: readonly (readonly [noun: string, amount: number])[]): string[] {
  const parts = counts.flatMap(([noun, amount]) => (amount > 0 ? count(amount, `more ${noun}`) : []));
  return parts.length === 0 ? [] : ['', `… and ${parts.join(', ')}.`];
}

/** Cuts the table and the list to fit. Input errors and error findings come first, and what is cut is counted. */
function shorten(
  table: readonly string[],
  findings: readonly Finding[],
  errors: readonly ReadError[],
  fixCommand: FixCommand,
): string[][] {
  const byLevel = LEVELS.flatMap((level) => findings.filter((finding) => finding.level === level));
  const items = [...errors, ...byLevel];
  const list = takeLinesThatFit(
    items.map((item) => formatMarkdownItem(item, fixCommand)),
    MAX_SUMMARY_BYTES - Math.min(countBytes(table), MIN_TABLE_BYTES),
  );
  const rows = takeLinesThatFit(table, MAX_SUMMARY_BYTES - countBytes(list));
  const rest = items.slice(list.length).map((item) => ('level' in item ? item.level : 'error'));
  return [
    [...rows, ...describeOmitted([['workload', table.length - rows.length]])],
    [...list, ...describeOmitted(LEVELS.map((level) => [level, rest.filter((each) => each === level).length]))],
  ];
}

/** A rendered run shows the table of targets, then the findings, and then the workloads in a collapsed section. */
function formatTargets(report: Report, table: readonly string[], list: readonly string[]): (readonly string[])[] {
  const parts = splitByTarget(report);
  const [headings, ...rows] = buildTargetTable(
    report,
    parts.filter((part) => !isEmptyTarget(part)),
  );
  const shown = takeLinesThatFit(formatMarkdownTable(headings, rows), MAX_TARGET_BYTES);
  return [
    [...shown, ...describeOmitted([['target', rows.length + 2 - (shown.length || 2)]])],
    ...describeEmptyTargets(parts).map((line) => [escapeMarkdown(line.slice(0, MAX_LINE_LENGTH / 10))]),
    list,
    table.length === 0 ? [] : ['<details><summary>Workloads</summary>', '', ...table, '', '</details>'],
  ];
}

function formatWorkloadTable(report: Report): string[] {
  if (report.targets === undefined) return formatMarkdownTable(TABLE_HEADINGS, formatTableRows(report));
  const rows = splitByTarget(report).flatMap((part) => formatTableRows(part).map((row) => [part.target.name, ...row]));
  return formatMarkdownTable(['Target', ...TABLE_HEADINGS], rows);
}

function formatSavings(savings: Savings): string[] {
  const [headings = [], ...rows] = buildSavingsTable(savings);
  const table = takeLinesThatFit(formatMarkdownTable(headings, rows), MAX_LINE_LENGTH);
  return rows.length === 0
    ? []
    : joinParagraphs([`### ${SAVINGS_TITLE}`], table, formatSavingsTotal(savings).map(escapeMarkdown));
}

/** Formats the report of `podfit check` as Markdown that fits a GitHub job summary. */
export function formatMarkdown(report: Report, savings: Savings, fixCommand: FixCommand): string[] {
  const findings = listAllFindings(report);
  const listed = findings.filter(isListedByDefault);
  const whole = [
    formatWorkloadTable(report),
    [...listed, ...report.errors].map((item) => formatMarkdownItem(item, fixCommand)),
  ] as const;
  const [table = [], list = []] =
    countBytes(whole.flat()) <= MAX_SUMMARY_BYTES ? whole : shorten(whole[0], listed, report.errors, fixCommand);
  const coverage = [describeCoverage(report) ?? [], describePredictions(report) ?? []]
    .flat()
    .map((sentence) => `**${sentence}**`);
  if (report.targets)
    return joinParagraphs(
      ['## podfit'],
      [formatCounts(report, findings)],
      ...formatTargets(report, table, list),
      formatSavings(savings),
      takeLinesThatFit(formatMissingPrefixesAsMarkdown(report.missingPrefixes), MAX_LINE_LENGTH),
      coverage,
    );
  return joinParagraphs(
    ['## podfit'],
    [formatCounts(report, findings)],
    table,
    [report.workloads.length > 0 ? escapeMarkdown(describeTotals(report.totals)) : NO_WORKLOADS],
    list,
    formatSavings(savings),
    coverage,
  );
}
