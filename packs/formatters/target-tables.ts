import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';
import type { Report } from '../../policies/report/report';
import { describeTotals, formatTable } from '../../policies/report/table';
import { describeEmpty, isEmpty, partsOf, shortfallsOf, targetTable } from '../../policies/report/target-table';
import type { Paint } from './colour';

/** If the workload tables would be longer than this, one row for each target is shown instead. */
const MOST_LINES = 40;
const LINES_AROUND_A_TABLE = 4;

export interface TableOptions {
  readonly isVerbose: boolean;
  /** It is set when the user chose the targets, since only then is their sum meaningful. */
  readonly sums: boolean;
}

/** Formats the tables of `podfit check --render` for a terminal, as blocks of lines. */
export function targetTables(report: Report, paint: Paint, { isVerbose, sums }: TableOptions): string[][] {
  const parts = partsOf(report);
  const shown = parts.filter((part) => !isEmpty(part));
  const empty = describeEmpty(parts, isVerbose ? Infinity : undefined).flatMap((line) =>
    wrap(line, paint.width, '', '  '),
  );
  const sum = sums && shown.length > 1 ? [`${describeTotals(report.totals)}, for these targets together`] : [];
  const lines = report.workloads.length + LINES_AROUND_A_TABLE * shown.length;
  if (!isVerbose && shown.length > 1 && lines > MOST_LINES) {
    const [headings, ...rows] = targetTable(report, shown);
    const [heading = '', ...aligned] = alignColumns([headings, ...rows], [1, 2]);
    return [
      [paint('bold', heading), ...aligned, ...sum],
      [...empty, "--target NAME lists a target's workloads."],
    ];
  }
  const tables = shown.map((part) => {
    const remarks = shortfallsOf(part).map((remark) => ` (${remark})`);
    const [heading = '', ...rows] = formatTable(part);
    return [
      paint('bold', `Target ${printable(part.target.name)}`) + remarks.join(''),
      ...(part.workloads.length === 0 ? [] : [paint('bold', heading), ...rows].map((line) => `  ${line}`)),
    ];
  });
  const notes = isVerbose ? [] : [...new Set(report.workloads.flatMap((workload) => workload.notes ?? []))];
  return [...tables, sum, empty, notes];
}
