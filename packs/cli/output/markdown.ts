import { allFindings, type Finding, type ReadError, type Report } from '../../../policies/report/report';
import { describeTotals, TABLE_HEADINGS, tableRow } from '../../../policies/report/table';
import { printable } from '../../../policies/text/printable';
import { isWorthListing, NO_WORKLOADS, paragraphs, placeOf, tally } from './text';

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

export function formatMarkdown(report: Report): string[] {
  const findings = allFindings(report);
  const hasWorkloads = report.workloads.length > 0;
  return paragraphs(
    ['## podfit'],
    [tally(report, findings)],
    markdownTable(TABLE_HEADINGS, report.workloads.map(tableRow)),
    [hasWorkloads ? escapeMarkdown(describeTotals(report.totals)) : NO_WORKLOADS],
    [...findings.filter(isWorthListing), ...report.errors].map(markdownItem),
  );
}
