import { printable } from '../../../policies/basics/printable';
import { count } from '../../../policies/basics/words';
import { allFindings, type Report } from '../../../policies/report/report';
import { formatTable } from '../../../policies/report/table';
import type { Finding } from '../../../policies/rules/finding';
import type { ReadError } from '../../../policies/workloads/inventory';
import type { Origin } from '../../../policies/workloads/place';
import type { Paint } from './colour';

export const NO_WORKLOADS = 'No workloads were found.';

/** `web.yaml:9`, or empty. */
export function placeOf({ file, line }: Origin): string {
  return file === undefined ? '' : printable(line === undefined ? file : `${file}:${line}`);
}

function placed(origin: Origin, text: string, paint: Paint): string {
  return origin.file === undefined ? text : `${paint('bold', placeOf(origin))}: ${text}`;
}

export function findingLine(finding: Finding, paint: Paint): string {
  return placed(finding, `${paint(finding.level, finding.level)} ${finding.rule}: ${finding.message}`, paint);
}

export function errorLine(error: ReadError, paint: Paint): string {
  return placed(error, `${paint('error', 'error')}: ${printable(error.message)}`, paint);
}

/** Plain infos mostly repeat the table. */
export function isWorthListing({ level, exemption }: Finding): boolean {
  return level !== 'info' || exemption !== undefined;
}

export function tally(report: Report, findings: readonly Finding[]): string {
  const counted = (level: Finding['level']): string =>
    count(findings.filter((finding) => finding.level === level).length, level);
  const unread = new Set(report.errors.map(({ file }) => file)).size;
  const rest = unread === 0 ? '' : `, ${count(unread, 'file')} with bad input`;
  return `${count(report.workloads.length, 'workload')}: ${counted('error')}, ${counted('warning')}${rest}.`;
}

/** Blocks of lines, with an empty line between those that have any. */
export function paragraphs(...blocks: readonly (readonly string[])[]): string[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, index) => (index === 0 ? block : ['', ...block]));
}

/** Empty where there are no lines. */
export function section(heading: string, lines: readonly string[], paint: Paint): string[] {
  return lines.length === 0 ? [] : [paint('bold', heading), ...lines.map((line) => `  ${line}`)];
}

export function formatText(report: Report, paint: Paint, listsInfos: boolean): string[] {
  const findings = allFindings(report);
  const listed = listsInfos ? findings : findings.filter(isWorthListing);
  const hidden = findings.length - listed.length;
  const [heading = '', ...rows] = formatTable(report);
  return paragraphs(
    report.workloads.length === 0 ? [NO_WORKLOADS] : [paint('bold', heading), ...rows],
    listsInfos ? [] : report.workloads.flatMap(({ notes = [] }) => notes),
    [...listed.map((finding) => findingLine(finding, paint)), ...report.errors.map((error) => errorLine(error, paint))],
    [tally(report, findings) + (hidden === 0 ? '' : ` --verbose lists ${count(hidden, 'info')}.`)],
  );
}
