import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import { bodyOf, FIX_MARK, headlineOf, isMarked } from '../../policies/report/finding-text';
import { allFindings, type Report } from '../../policies/report/report';
import { describeTargets, type OfTargets } from '../../policies/report/shared';
import { formatTable } from '../../policies/report/table';
import type { Savings } from '../../policies/report/savings';
import type { Finding } from '../../policies/rules/finding';
import type { ReadError } from '../../policies/workloads/inventory';
import type { Origin } from '../../policies/workloads/place';
import type { Paint } from './colour';
import { SAVINGS_TITLE, savingsLines } from './savings';
import { sourceLines } from './source-lines';
import { targetTables } from './target-tables';

const INDENT = '  ';

export const NO_WORKLOADS = 'No workloads were found.';

/** Returns a location such as `web.yaml:9`, or an empty string if there is no file. */
export function placeOf({ file, line }: Origin): string {
  return file === undefined ? '' : printable(line === undefined ? file : `${file}:${line}`);
}

function placed(origin: Origin, text: string, paint: Paint): string {
  return origin.file === undefined ? text : `${paint('bold', placeOf(origin))}: ${text}`;
}

/** Formats a finding as a compiler would. The first line is never wrapped, since editors parse the location from it. */
export function findingLine(finding: Finding & OfTargets, paint: Paint, sourceLine?: string): string {
  const { level, rule, line = '' } = finding;
  const source = sourceLine === undefined ? [] : [paint('info', clip(`${INDENT}${line} | ${sourceLine}`, paint.width))];
  const body = bodyOf(finding, INDENT, paint.width).join('\n');
  return [
    placed(finding, `${paint(level, level)} ${rule}: ${headlineOf(finding)}`, paint),
    ...source,
    body.replace(`\n${INDENT}- ${FIX_MARK}`, () => `\n${INDENT}- ${paint('good', FIX_MARK)}`),
    ...targetLines(finding, paint),
  ].join('\n');
}

function targetLines(item: OfTargets, paint: Paint): string[] {
  const targets = describeTargets(item);
  return targets === undefined ? [] : wrap(targets, paint.width, INDENT);
}

function clip(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** Formats each finding with its source line, and puts an empty line between findings. */
export function findingBlocks(findings: readonly Finding[], paint: Paint): string[] {
  const sourceLineOf = sourceLines();
  return findings.map(
    (finding, index) => (index === 0 ? '' : '\n') + findingLine(finding, paint, sourceLineOf(finding)),
  );
}

/** Returns the command that applies the fixable suggestions of these findings. The user must add the paths. */
export function fixCommand(findings: readonly (Finding & OfTargets)[]): string {
  const rules = new Set(findings.map(({ rule }) => rule));
  return `podfit fix --write --rule ${[...rules].join(',')}${findings.some(({ targets }) => targets) ? ' --render' : ''}`;
}

/** Explains the `[fix]` mark, if any finding has it. */
export function fixHint(findings: readonly (Finding & OfTargets)[]): string[] {
  const marked = findings.filter(isMarked);
  return marked.length === 0 ? [] : [`To apply what is marked ${FIX_MARK}: ${fixCommand(marked)} PATH…`];
}

export function errorLine(error: ReadError & OfTargets, paint: Paint): string {
  const line = placed(error, `${paint('error', 'error')}: ${printable(error.message)}`, paint);
  return [line, ...targetLines(error, paint)].join('\n');
}

/** Infos mostly repeat the table, so by default only those of exempted findings are listed. */
export function isWorthListing({ level, exemption }: Finding): boolean {
  return level !== 'info' || exemption !== undefined;
}

export function tally(report: Report, findings: readonly Finding[]): string {
  const counted = (level: Finding['level']): string =>
    count(findings.filter((finding) => finding.level === level).length, level);
  const failed = (report.targets ?? []).flatMap(({ name, failed }) => (failed ? name : []));
  const others = report.errors.filter(({ targets }) => !targets?.some((name) => failed.includes(name)));
  const unread = new Set(others.map(({ file }) => file)).size;
  const counts = [
    counted('error'),
    counted('warning'),
    ...(failed.length === 0 ? [] : [`${count(failed.length, 'target')} failed to render`]),
    ...(unread === 0 ? [] : [`${count(unread, 'file')} with bad input`]),
  ];
  const where = report.targets ? ` in ${count(report.targets.length, 'target')}` : '';
  return `${count(report.workloads.length, 'workload')}${where}: ${counts.join(', ')}.`;
}

/** Joins blocks of lines with an empty line between them. Empty blocks are dropped. */
export function paragraphs(...blocks: readonly (readonly string[])[]): string[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, index) => (index === 0 ? block : ['', ...block]));
}

/** Reduces the width by a section's indent, for text that is wrapped before it is indented. */
export function narrowed(paint: Paint): Paint {
  return Object.assign(paint.bind(undefined), { width: paint.width - INDENT.length });
}

/** Indents lines under a heading. A section without lines is left out. */
export function section(heading: string, lines: readonly string[], paint: Paint): string[] {
  return lines.length === 0 ? [] : [paint('bold', heading), ...lines.map((line) => line.replace(/^(?=.)/gm, INDENT))];
}

function workloadTable(report: Report, paint: Paint, listsInfos: boolean): string[][] {
  const [heading = '', ...rows] = formatTable(report);
  return [
    report.workloads.length === 0 ? [NO_WORKLOADS] : [paint('bold', heading), ...rows],
    listsInfos ? [] : report.workloads.flatMap(({ notes = [] }) => notes),
  ];
}

/** Formats the report of `podfit check` for a terminal. With `showsSum`, the targets are also added up. */
export function formatText(
  report: Report,
  savings: Savings,
  paint: Paint,
  listsInfos: boolean,
  sums = false,
): string[] {
  const findings = allFindings(report);
  const listed = listsInfos ? findings : findings.filter(isWorthListing);
  const hidden = findings.length - listed.length;
  return paragraphs(
    ...(report.targets
      ? targetTables(report, paint, { isVerbose: listsInfos, sums })
      : workloadTable(report, paint, listsInfos)),
    findingBlocks(listed, paint),
    report.errors.map((error) => errorLine(error, paint)),
    fixHint(listed).flatMap((hint) => wrap(hint, paint.width, '', INDENT)),
    section(SAVINGS_TITLE, savingsLines(savings), paint),
    [tally(report, findings) + (hidden === 0 ? '' : ` --verbose lists ${count(hidden, 'info')}.`)],
  );
}
