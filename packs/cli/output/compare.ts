import { alignColumns } from '../../../policies/basics/columns';
import { printable } from '../../../policies/basics/printable';
import { wrap } from '../../../policies/basics/wrap';
import type { Comparison, TargetSummary } from '../../../policies/compare/comparison';
import {
  hintOnPrices,
  LEGEND,
  reasonsIn,
  tablesOf,
  type ComparisonTable,
  type Reason,
} from '../../../policies/compare/table';
import type { Paint } from './colour';
import { escapeMarkdown, markdownItem, markdownTable } from './markdown';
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
    closing(comparison),
  );
}

export function formatComparisonMarkdown(comparison: Comparison): string[] {
  const block = ({ target, headings, rows, footer, verdict }: ComparisonTable): string[] =>
    paragraphs(
      target ? [`### ${escapeMarkdown(describeTarget(target))}`] : [],
      rows.length === 0 ? [NO_WORKLOADS] : markdownTable(headings, [...rows, ...footer]),
      ...verdict.map((each) => [escapeMarkdown(each)]),
    );
  return paragraphs(
    ['## podfit compare'],
    ...tablesOf(comparison).map(block),
    [
      ...reasonsIn(comparison).map(
        (reason) => `- **${escapeMarkdown(headOf(reason))}**: ${escapeMarkdown(reason.message)}`,
      ),
      ...comparison.errors.map(markdownItem),
    ],
    closing(comparison),
  );
}
