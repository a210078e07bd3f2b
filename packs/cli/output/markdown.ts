import { printable } from '../../../policies/basics/printable';
import { count } from '../../../policies/basics/words';
import { allFindings, type Report } from '../../../policies/report/report';
import { describeTotals, TABLE_HEADINGS, tableRows } from '../../../policies/report/table';
import type { Finding } from '../../../policies/rules/finding';
import type { ReadError } from '../../../policies/workloads/inventory';
import { isWorthListing, NO_WORKLOADS, paragraphs, placeOf, tally } from './text';

const LEVELS = ['error', 'warning', 'info'] as const;
const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

/** Keeps a text from becoming markup, a link or a mention. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~$!#<>&]/g, (mark) => ENTITIES[mark] ?? `\\${mark}`)
    .replace(/@|:(?=\/\/)|(?<=\bwww)\./g, '$&&#8203;');
}

export function markdownTable(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  return rows.length === 0 ? [] : [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)];
}

export function markdownItem(item: Finding | ReadError): string {
  const label = 'rule' in item ? `**${item.level}** \`${item.rule}\`` : '**error**';
  return `- ${label}${item.file === undefined ? '' : ` in ${escapeMarkdown(placeOf(item))}`}: ${escapeMarkdown(item.message)}`;
}

/** A job summary takes 1 MiB. This leaves room for the headlines, and for what the step adds. */
const MOST_BYTES = 1_000_000;
/** What the table keeps when the findings could fill it all. */
const LEAST_TABLE_BYTES = 50_000;
/** So that one vast name does not push out all that comes after it. */
const LONGEST_LINE = 10_000;

function bytesOf(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + Buffer.byteLength(line) + 1, 0);
}

function firstThatFit(lines: readonly string[], room: number): string[] {
  const clipped = lines.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line));
  let bytes = 0;
  const cut = clipped.findIndex((line) => (bytes += bytesOf([line])) > room);
  return cut < 0 ? clipped : clipped.slice(0, cut);
}

function describeRest(counts: readonly (readonly [noun: string, amount: number])[]): string[] {
  const parts = counts.flatMap(([noun, amount]) => (amount > 0 ? count(amount, `more ${noun}`) : []));
  return parts.length === 0 ? [] : ['', `… and ${parts.join(', ')}.`];
}

/** The table and the list, cut to fit: bad input and errors first, and then a count of the rest. */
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

export function formatMarkdown(report: Report): string[] {
  const findings = allFindings(report);
  const listed = findings.filter(isWorthListing);
  const whole = [
    markdownTable(TABLE_HEADINGS, tableRows(report)),
    [...listed, ...report.errors].map(markdownItem),
  ] as const;
  const [table = [], list = []] =
    bytesOf(whole.flat()) <= MOST_BYTES ? whole : shorten(whole[0], listed, report.errors);
  return paragraphs(
    ['## podfit'],
    [tally(report, findings)],
    table,
    [report.workloads.length > 0 ? escapeMarkdown(describeTotals(report.totals)) : NO_WORKLOADS],
    list,
  );
}
