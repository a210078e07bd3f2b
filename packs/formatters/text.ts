import { printable } from '../../policies/util/printable';
import { quoteForShell } from '../../policies/util/shell';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import { formatFindingBody, FIX_MARK, formatHeadline, hasFixMark } from '../../policies/report/finding-text';
import { listAllFindings, type Report } from '../../policies/report/report';
import { describeTargets, type WithTargets } from '../../policies/report/shared-findings';
import { formatTable } from '../../policies/report/table';
import type { Savings } from '../../policies/report/savings';
import type { Finding } from '../../policies/rules/finding';
import type { ReadError } from '../../policies/workloads/inventory';
import type { Origin } from '../../policies/workloads/place';
import { describeCoverage } from '../../policies/report/coverage';
import { describePredictions } from '../../policies/report/predictions';
import type { TextStyle } from './text-style';
import { formatMissingPrefixes } from './missing-prefixes';
import { SAVINGS_TITLE, formatSavingsText } from './savings';
import { createSourceLineReader } from './source-lines';
import { formatTargetTables, type TargetTableOptions } from './target-tables';
import { foldFindings, type FoldedFindings } from './fold-findings';

const INDENT = '  ';
const MAX_REMOTE_WARNINGS = 3;

const SET_UP_HINT = 'To find what this repository deploys, and write a podfit.yaml for it, run:';

export const NO_WORKLOADS = 'No workloads were found.';

/** Returns a location such as `web.yaml:9`, or an empty string if there is no file. */
export function formatLocation({ file, line }: Origin): string {
  return file === undefined ? '' : printable(line === undefined ? file : `${file}:${line}`);
}

function prefixLocation(origin: Origin, text: string, style: TextStyle): string {
  return origin.file === undefined ? text : `${style('bold', formatLocation(origin))}: ${text}`;
}

/** Formats a finding as a compiler would. The first line is never wrapped, since editors parse the location from it. */
export function formatFinding(finding: Finding & WithTargets, style: TextStyle, sourceLine?: string): string {
  const { line = '' } = finding;
  const source = sourceLine === undefined ? [] : [style('info', clip(`${INDENT}${line} | ${sourceLine}`, style.width))];
  const body = formatFindingBody(finding, INDENT, style.width).join('\n');
  return [
    formatFirstLine(finding, style),
    ...source,
    body.replace(`\n${INDENT}- ${FIX_MARK}`, () => `\n${INDENT}- ${style('good', FIX_MARK)}`),
    ...formatTargetNames(finding, style),
  ].join('\n');
}

function formatFirstLine(finding: Finding, style: TextStyle): string {
  const { level, rule } = finding;
  return prefixLocation(finding, `${style(level, level)} ${rule}: ${formatHeadline(finding)}`, style);
}

function formatTargetNames(item: WithTargets, style: TextStyle): string[] {
  const targets = describeTargets(item);
  return targets === undefined ? [] : wrap(targets, style.width, INDENT);
}

function clip(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** Formats each finding with its source line, and puts an empty line between findings. */
export function formatFindings(findings: readonly Finding[], style: TextStyle): string[] {
  const readSourceLine = createSourceLineReader();
  return findings.map(
    (finding, index) => (index === 0 ? '' : '\n') + formatFinding(finding, style, readSourceLine(finding)),
  );
}

function formatFoldedFindings({ inFull, asHeadlines, omitted }: FoldedFindings, style: TextStyle): string[][] {
  const [first] = omitted;
  const rest = first
    ? [`… and ${count(omitted.length, `more ${first.rule} ${first.level}`)}. --verbose lists them.`]
    : [];
  return [formatFindings(inFull, style), [...asHeadlines.map((finding) => formatFirstLine(finding, style)), ...rest]];
}

/** The `podfit fix` command that matches the run: it has the same settings and paths. */
export interface FixCommand {
  /** Whether the input was piped, so that the command must read it from a pipe too. */
  readonly isFilter: boolean;
  readonly format: (rules: readonly string[]) => string;
}

/** Explains the `[fix]` mark, if any finding has it. The command has a line of its own, which is never wrapped. */
export function formatFixHint(findings: readonly Finding[], { isFilter, format }: FixCommand): string[] {
  const rules = [...new Set(findings.filter(hasFixMark).map(({ rule }) => rule))];
  if (rules.length === 0) return [];
  return [
    `To apply what is marked ${FIX_MARK}, ${isFilter ? 'pipe the same input through' : 'run'}:`,
    INDENT + format(rules),
  ];
}

export function formatError(error: ReadError & WithTargets, style: TextStyle): string {
  const line = prefixLocation(error, `${style('error', 'error')}: ${printable(error.message)}`, style);
  return [line, ...formatTargetNames(error, style)].join('\n');
}

/** Infos mostly repeat the table, so by default only those of exempted findings are listed. */
export function isListedByDefault({ level, exemption }: Finding): boolean {
  return level !== 'info' || exemption !== undefined;
}

export function formatCounts(report: Report, findings: readonly Finding[]): string {
  const counted = (level: Finding['level']): string =>
    count(findings.filter((finding) => finding.level === level).length, level);
  const failed = (report.targets ?? []).flatMap(({ name, failed }) => (failed ? name : []));
  const others = report.errors.filter(({ targets }) => !targets?.some((name) => failed.includes(name)));
  const unread = new Set(others.map(({ file }) => file)).size;
  const baselined = findings.filter((finding) => finding.baselined).length;
  const counts = [
    counted('error'),
    counted('warning'),
    ...(baselined === 0 ? [] : [`${count(baselined, 'finding')} in the baseline`]),
    ...(failed.length === 0 ? [] : [`${count(failed.length, 'target')} failed to render`]),
    ...(unread === 0 ? [] : [`${count(unread, 'file')} with bad input`]),
  ];
  const where = report.targets ? ` in ${count(report.targets.length, 'target')}` : '';
  return `${count(report.workloads.length, 'workload')}${where}: ${counts.join(', ')}.`;
}

/** Joins blocks of lines with an empty line between them. Empty blocks are dropped. */
export function joinParagraphs(...blocks: readonly (readonly string[])[]): string[] {
  return blocks.filter((block) => block.length > 0).flatMap((block, index) => (index === 0 ? block : ['', ...block]));
}

/** Reduces the width by a section's indent, for text that is wrapped before it is indented. */
export function indentStyle(style: TextStyle): TextStyle {
  return Object.assign(style.bind(undefined), { width: style.width - INDENT.length });
}

/** Indents lines under a heading. A section without lines is left out. */
export function formatSection(heading: string, lines: readonly string[], style: TextStyle): string[] {
  return lines.length === 0 ? [] : [style('bold', heading), ...lines.map((line) => line.replace(/^(?=.)/gm, INDENT))];
}

function formatWorkloadTable(report: Report, style: TextStyle, isVerbose: boolean): string[][] {
  const [heading = '', ...rows] = formatTable(report, Infinity, style.width);
  return [
    report.workloads.length === 0 ? [NO_WORKLOADS] : [style('bold', heading), ...rows],
    isVerbose
      ? []
      : report.workloads.flatMap(({ notes = [] }) => notes.flatMap((note) => wrap(note, style.width, '', INDENT))),
  ];
}

/** Finds all but the first few warnings that only ask for an --allow-remote prefix. The report ends with them all. */
function findRepeatedRemoteWarnings(findings: readonly Finding[], prefixes: readonly string[] = []): Set<Finding> {
  const wanted = new Set(prefixes.map(quoteForShell));
  const asksForPrefix = ({ rule, level, message }: Finding): boolean =>
    rule === 'not-sized' && level === 'warning' && wanted.has(message.split(' --allow-remote ')[1] ?? '');
  return new Set(findings.filter(asksForPrefix).slice(MAX_REMOTE_WARNINGS));
}

export interface TextOptions extends TargetTableOptions {
  readonly style: TextStyle;
  readonly fixCommand: FixCommand;
  /** The command that writes the repository's settings, if the run would gain from them. */
  readonly setUpCommand?: string;
}

/** Formats the report of `podfit check` for a terminal. */
export function formatText(report: Report, savings: Savings, options: TextOptions): string[] {
  const { style, isVerbose, fixCommand } = options;
  const findings = listAllFindings(report);
  const listed = isVerbose ? findings : findings.filter(isListedByDefault);
  const hidden = findings.length - listed.length;
  const counts = [
    formatCounts(report, findings),
    hidden === 0 ? [] : `--verbose lists ${count(hidden, 'info')}.`,
    describePredictions(report) ?? [],
  ]
    .flat()
    .join(' ');
  const ending = [counts, describeCoverage(report) ?? []].flat();
  const folded = isVerbose ? new Set() : findRepeatedRemoteWarnings(listed, report.missingPrefixes);
  const unfolded = listed.filter((finding) => !folded.has(finding));
  const foldedLine = `… and ${count(folded.size, 'more not-sized warning')} about the addresses below. --verbose lists them.`;
  return joinParagraphs(
    ...(report.targets ? formatTargetTables(report, style, options) : formatWorkloadTable(report, style, isVerbose)),
    ...(report.targets && !isVerbose
      ? foldFindings(unfolded).flatMap((group) => formatFoldedFindings(group, style))
      : [formatFindings(unfolded, style)]),
    folded.size === 0 ? [] : [foldedLine],
    report.errors.map((error) => formatError(error, style)),
    formatFixHint(listed, fixCommand),
    formatSection(SAVINGS_TITLE, formatSavingsText(savings, indentStyle(style).width), style),
    options.setUpCommand === undefined ? [] : [SET_UP_HINT, `${INDENT}${options.setUpCommand}`],
    formatMissingPrefixes(report.missingPrefixes, style.width),
    ending.join(' ').length > style.width ? ending : [ending.join(' ')],
  );
}
