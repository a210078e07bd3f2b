import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';
import type { Comparison, TargetSummary } from '../../policies/compare/comparison';
import {
  describePricesHint,
  LEGEND,
  listComparisonReasons,
  buildComparisonTables,
  type ComparisonTable,
  type ComparisonReason,
} from '../../policies/compare/table';
import type { TextStyle } from './text-style';
import {
  countBytes,
  describeOmitted,
  escapeMarkdown,
  takeLinesThatFit,
  formatMarkdownItem,
  formatMarkdownTable,
  MAX_SUMMARY_BYTES,
} from './markdown';
import { formatError, NO_WORKLOADS, joinParagraphs, formatLocation } from './text';

function describeTarget({ name, failed, partial }: TargetSummary): string {
  return `Target ${name}${failed ? ' (its render failed)' : partial ? ' (not rendered in full)' : ''}`;
}

function formatReasonHeading({ workload, platforms, rule }: ComparisonReason): string {
  const place = workload ? formatLocation(workload) : '';
  return `${place === '' ? '' : `${place}: `}${rule} on ${platforms.join(', ')}`;
}

function formatClosingNotes(comparison: Comparison): string[] {
  return comparison.workloads.length === 0 ? [] : [LEGEND, ...describePricesHint(comparison)];
}

/** Formats the result of `podfit compare` for a terminal. */
export function formatComparisonText(comparison: Comparison, style: TextStyle): string[] {
  const wrapped = (text: string, first = ''): string[] => wrap(printable(text), style.width, first, '  ');
  const block = ({ target, headings, rows, footer, verdict }: ComparisonTable): string[] => {
    const title = target ? [style('bold', printable(describeTarget(target)))] : [];
    if (rows.length === 0) return [...title, NO_WORKLOADS];
    const [heading = '', ...lines] = alignColumns([headings, ...rows, [], ...footer], [1], style.width);
    return joinParagraphs(
      [...title, style('bold', heading), ...lines],
      verdict.flatMap((each) => wrapped(each)),
    );
  };
  return joinParagraphs(
    ...buildComparisonTables(comparison).map(block),
    listComparisonReasons(comparison).flatMap((reason) => [
      style('bold', formatReasonHeading(reason)),
      ...wrapped(reason.message, '  '),
    ]),
    comparison.errors.map((error) => formatError(error, style)),
    formatClosingNotes(comparison).flatMap((each) => wrapped(each)),
  );
}

/** If the output would exceed a GitHub job summary, rows and reasons are cut. Totals and conclusions are kept. */
export function formatComparisonMarkdown(comparison: Comparison): string[] {
  const tables = buildComparisonTables(comparison);
  const items = [
    ...comparison.errors.map((error) => formatMarkdownItem(error)),
    ...listComparisonReasons(comparison).map(
      (reason) => `- **${escapeMarkdown(formatReasonHeading(reason))}**: ${escapeMarkdown(reason.message)}`,
    ),
  ];
  const within = (maxBytes: number): string[] => {
    const shown = takeLinesThatFit(items, maxBytes / 2);
    return joinParagraphs(
      ['## podfit compare'],
      ...tables.map((table) => formatMarkdownBlock(table, maxBytes / 2 / tables.length)),
      [...shown, ...describeOmitted([['finding', items.length - shown.length]])],
      formatClosingNotes(comparison),
    );
  };
  const whole = within(Infinity);
  return countBytes(whole) <= MAX_SUMMARY_BYTES ? whole : within(MAX_SUMMARY_BYTES - countBytes(within(0)));
}

/** `maxBytes` limits only the rows of the workloads. */
function formatMarkdownBlock({ target, headings, rows, footer, verdict }: ComparisonTable, maxBytes: number): string[] {
  const [heading = '', rule = '', ...lines] = formatMarkdownTable(headings, [...rows, ...footer]);
  const shown = takeLinesThatFit(lines.slice(0, rows.length), maxBytes);
  const rest = describeOmitted([['workload', rows.length - shown.length]]);
  return joinParagraphs(
    target ? [`### ${escapeMarkdown(describeTarget(target))}`] : [],
    rows.length === 0 ? [NO_WORKLOADS] : [heading, rule, ...shown, ...lines.slice(rows.length), ...rest],
    ...verdict.map((each) => [escapeMarkdown(each)]),
  );
}
