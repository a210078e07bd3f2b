import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { headlineOf, textOf } from '../../policies/report/finding-text';
import { allFindings, type Report } from '../../policies/report/report';
import { describeTargets, type OfTargets } from '../../policies/report/shared';
import { describeTotals, TABLE_HEADINGS, tableRows } from '../../policies/report/table';
import { describeEmpty, isEmpty, partsOf, targetTable } from '../../policies/report/target-table';
import type { Savings } from '../../policies/report/savings';
import type { Finding } from '../../policies/rules/finding';
import type { ReadError } from '../../policies/workloads/inventory';
import { SAVINGS_TITLE, savingsTable, savingsTotal } from './savings';
import { fixCommand, isWorthListing, NO_WORKLOADS, paragraphs, placeOf, tally } from './text';

const LEVELS = ['error', 'warning', 'info'] as const;
const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

/** Escapes text so that it cannot become markup, a link or a mention. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~$!#<>&]/g, (mark) => ENTITIES[mark] ?? `\\${mark}`)
    .replace(/@|:(?=\/\/)|(?<=\bwww)\./g, '$&&#8203;');
}

export function markdownTable(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  return rows.length === 0 ? [] : [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)];
}

/** Formats a finding or an error as a list item. A finding's suggestions become a nested list. */
export function markdownItem(item: (Finding | ReadError) & OfTargets): string {
  const targets = describeTargets(item);
  const where = targets === undefined ? '' : `<br>${escapeMarkdown(targets)}`;
  const place = item.file === undefined ? '' : ` in ${escapeMarkdown(placeOf(item))}`;
  if (!('rule' in item)) return `- **error**${place}: ${escapeMarkdown(item.message)}${where}`;
  const { cause, waysOut } = textOf(item);
  const passages = cause.map(({ text, isCommand }) => (isCommand ? codeSpan(text) : escapeMarkdown(text)));
  const mark = ` (${codeSpan(fixCommand([item]))} does this)`;
  return [
    `- **${item.level}** \`${item.rule}\`${place}: ${escapeMarkdown(headlineOf(item))}<br>${passages.join(' ')}${where}`,
    ...waysOut.map(({ text, isMarked }) => `  - ${escapeMarkdown(text)}${isMarked ? mark : ''}`),
  ].join('\n');
}

/** The delimiter must be longer than any run of backticks in the text. */
function codeSpan(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longest + 1);
  return longest === 0 ? `${fence}${text}${fence}` : `${fence} ${text} ${fence}`;
}

/** A GitHub job summary holds 1 MiB. This limit leaves room for the headings and for what the workflow step adds. */
export const MOST_BYTES = 1_000_000;
/** The workload table keeps this much even if the findings could fill the whole summary. */
const LEAST_TABLE_BYTES = 50_000;
/** The table of targets must fit in the room that `MAX_SUMMARY_BYTES` leaves. */
const MOST_TARGET_BYTES = 30_000;
/** Lines are clipped, so that one huge name does not push out everything after it. */
const LONGEST_LINE = 10_000;

export function bytesOf(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + Buffer.byteLength(line) + 1, 0);
}

export function firstThatFit(lines: readonly string[], room: number): string[] {
  const clipped = lines.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line));
  let bytes = 0;
  const cut = clipped.findIndex((line) => (bytes += bytesOf([line])) > room);
  return cut < 0 ? clipped : clipped.slice(0, cut);
}

export function describeRest(counts: readonly (readonly [noun: string, amount: number])[]): string[] {
  const parts = counts.flatMap(([noun, amount]) => (amount > 0 ? count(amount, `more ${noun}`) : []));
  return parts.length === 0 ? [] : ['', `… and ${parts.join(', ')}.`];
}

/** Cuts the table and the list to fit. Input errors and error findings come first, and what is cut is counted. */
function shorten(table: readonly string[], findings: readonly Finding[], errors: readonly ReadError[]): string[][] {
  const byLevel = LEVELS.flatMap((level) => findings.filter((finding) => finding.level === level));
  const items = [...errors, ...byLevel];
  const list = firstThatFit(items.map(markdownItem), MOST_BYTES - Math.min(bytesOf(table), LEAST_TABLE_BYTES));
  const rows = firstThatFit(table, MOST_BYTES - bytesOf(list));
  const rest = items.slice(list.length).map((item) => ('level' in item ? item.level : 'error'));
  return [
    [...rows, ...describeRest([['workload', table.length - rows.length]])],
    [...list, ...describeRest(LEVELS.map((level) => [level, rest.filter((each) => each === level).length]))],
  ];
}

/** A rendered run shows the table of targets, then the findings, and then the workloads in a collapsed section. */
function formatTargets(report: Report, table: readonly string[], list: readonly string[]): (readonly string[])[] {
  const parts = partsOf(report);
  const [headings, ...rows] = targetTable(
    report,
    parts.filter((part) => !isEmpty(part)),
  );
  const shown = firstThatFit(markdownTable(headings, rows), MOST_TARGET_BYTES);
  return [
    [...shown, ...describeRest([['target', rows.length + 2 - (shown.length || 2)]])],
    ...describeEmpty(parts).map((line) => [escapeMarkdown(line.slice(0, LONGEST_LINE / 10))]),
    list,
    table.length === 0 ? [] : ['<details><summary>Workloads</summary>', '', ...table, '', '</details>'],
  ];
}

function workloadTable(report: Report): string[] {
  if (report.targets === undefined) return markdownTable(TABLE_HEADINGS, tableRows(report));
  const rows = partsOf(report).flatMap((part) => tableRows(part).map((row) => [part.target.name, ...row]));
  return markdownTable(['Target', ...TABLE_HEADINGS], rows);
}

function formatSavings(savings: Savings): string[] {
  const [headings = [], ...rows] = savingsTable(savings);
  const table = firstThatFit(markdownTable(headings, rows), LONGEST_LINE);
  return rows.length === 0
    ? []
    : paragraphs([`### ${SAVINGS_TITLE}`], table, savingsTotal(savings).map(escapeMarkdown));
}

/** Formats the report of `podfit check` as Markdown that fits a GitHub job summary. */
export function formatMarkdown(report: Report, savings: Savings): string[] {
  const findings = allFindings(report);
  const listed = findings.filter(isWorthListing);
  const whole = [workloadTable(report), [...listed, ...report.errors].map(markdownItem)] as const;
  const [table = [], list = []] =
    bytesOf(whole.flat()) <= MOST_BYTES ? whole : shorten(whole[0], listed, report.errors);
  if (report.targets)
    return paragraphs(
      ['## podfit'],
      [tally(report, findings)],
      ...formatTargets(report, table, list),
      formatSavings(savings),
    );
  return paragraphs(
    ['## podfit'],
    [tally(report, findings)],
    table,
    [report.workloads.length > 0 ? escapeMarkdown(describeTotals(report.totals)) : NO_WORKLOADS],
    list,
    formatSavings(savings),
  );
}
