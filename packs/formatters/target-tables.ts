import { alignColumns } from '../../policies/util/columns';
import { printable } from '../../policies/util/printable';
import { wrap } from '../../policies/util/wrap';
import type { Report } from '../../policies/report/report';
import { describeTotals, formatTable } from '../../policies/report/table';
import {
  describeEmptyTargets,
  isEmptyTarget,
  splitByTarget,
  listRenderProblems,
  buildTargetTable,
} from '../../policies/report/target-table';
import type { TextStyle } from './text-style';

/** If the workload tables would be longer than this, one row for each target is shown instead. */
const MAX_LINES = 40;
const LINES_AROUND_A_TABLE = 4;

export interface TargetTableOptions {
  readonly isVerbose: boolean;
  /** It is set when the user chose the targets, since only then is their sum meaningful. */
  readonly showsSum: boolean;
}

/** Formats the tables of `podfit check --render` for a terminal, as blocks of lines. */
export function formatTargetTables(
  report: Report,
  style: TextStyle,
  { isVerbose, showsSum }: TargetTableOptions,
): string[][] {
  const parts = splitByTarget(report);
  const shown = parts.filter((part) => !isEmptyTarget(part));
  const empty = describeEmptyTargets(parts, isVerbose ? Infinity : undefined).flatMap((line) =>
    wrap(line, style.width, '', '  '),
  );
  const sum = showsSum && shown.length > 1 ? [`${describeTotals(report.totals)}, for these targets together`] : [];
  const lines = report.workloads.length + LINES_AROUND_A_TABLE * shown.length;
  if (!isVerbose && shown.length > 1 && lines > MAX_LINES) {
    const [headings, ...rows] = buildTargetTable(report, shown);
    const [heading = '', ...aligned] = alignColumns([headings, ...rows], [1, 2]);
    return [
      [style('bold', heading), ...aligned, ...sum],
      [...empty, "--target NAME lists a target's workloads."],
    ];
  }
  const tables = shown.map((part) => {
    const remarks = listRenderProblems(part).map((remark) => ` (${remark})`);
    const [heading = '', ...rows] = formatTable(part);
    return [
      style('bold', `Target ${printable(part.target.name)}`) + remarks.join(''),
      ...(part.workloads.length === 0 ? [] : [style('bold', heading), ...rows].map((line) => `  ${line}`)),
    ];
  });
  const notes = isVerbose ? [] : [...new Set(report.workloads.flatMap((workload) => workload.notes ?? []))];
  return [...tables, sum, empty, notes];
}
