import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';
import type { Comparison, TargetSummary } from '../../policies/compare/comparison';
import {
  hintOnPrices,
  LEGEND,
  reasonsIn,
  tablesOf,
  type ComparisonTable,
  type Reason,
} from '../../policies/compare/table';
import type { Paint } from './colour';
import {
  bytesOf,
  describeRest,
  escapeMarkdown,
  firstThatFit,
  markdownItem,
  markdownTable,
  MOST_BYTES,
} from './markdown';
import { errorLine, NO_WORKLOADS, paragraphs, placeOf } from './text';

function describeTarget({ name, failed, partial }: TargetSummary): string {
  return `Target ${name}${failed ? ' (its render failed)' : partial ? ' (not rendered in full)' : ''}`;
}

function headOf({ workload, platforms, rule }: Reason): string {
  const place = workload ? placeOf(workload) : '';
  return `${place === '' ? '' : `${place}: `}${rule} on ${platforms.join(', ')}`;
}

function closing(comparison: Comparison): string[] {
  return comparison.workloads.length === 0 ? [] : [LEGEND, ...hintOnPrices(comparison)];
}

/** Formats the result of `podfit compare` for a terminal. */
export function formatComparisonText(comparison: Comparison, paint: Paint): string[] {
  const wrapped = (text: string, first = ''): string[] => wrap(printable(text), paint.width, first, '  ');
  const block = ({ target, headings, rows, footer, verdict }: ComparisonTable): string[] => {
    const title = target ? [paint('bold', printable(describeTarget(target)))] : [];
    if (rows.length === 0) return [...title, NO_WORKLOADS];
    const [heading = '', ...lines] = alignColumns([headings, ...rows, [], ...footer], [1]);
    return paragraphs(
      [...title, paint('bold', heading), ...lines],
      verdict.flatMap((each) => wrapped(each)),
    );
  };
  return paragraphs(
    ...tablesOf(comparison).map(block),
    reasonsIn(comparison).flatMap((reason) => [paint('bold', headOf(reason)), ...wrapped(reason.message, '  ')]),
    comparison.errors.map((error) => errorLine(error, paint)),
    closing(comparison).flatMap((each) => wrapped(each)),
  );
}

/** If the output would exceed a GitHub job summary, rows and reasons are cut. Totals and conclusions are kept. */
export function formatComparisonMarkdown(comparison: Comparison): string[] {
  const tables = tablesOf(comparison);
  const items = [
    ...comparison.errors.map(markdownItem),
    ...reasonsIn(comparison).map(
      (reason) => `- **${escapeMarkdown(headOf(reason))}**: ${escapeMarkdown(reason.message)}`,
    ),
  ];
  const within = (room: number): string[] => {
    const shown = firstThatFit(items, room / 2);
    return paragraphs(
      ['## podfit compare'],
      ...tables.map((table) => markdownBlock(table, room / 2 / tables.length)),
      [...shown, ...describeRest([['finding', items.length - shown.length]])],
      closing(comparison),
    );
  };
  const whole = within(Infinity);
  return bytesOf(whole) <= MOST_BYTES ? whole : within(MOST_BYTES - bytesOf(within(0)));
}

/** `maxBytes` limits only the rows of the workloads. */
function markdownBlock({ target, headings, rows, footer, verdict }: ComparisonTable, room: number): string[] {
  const [heading = '', rule = '', ...lines] = markdownTable(headings, [...rows, ...footer]);
  const shown = firstThatFit(lines.slice(0, rows.length), room);
  const rest = describeRest([['workload', rows.length - shown.length]]);
  return paragraphs(
    target ? [`### ${escapeMarkdown(describeTarget(target))}`] : [],
    rows.length === 0 ? [NO_WORKLOADS] : [heading, rule, ...shown, ...lines.slice(rows.length), ...rest],
    ...verdict.map((each) => [escapeMarkdown(each)]),
  );
}
