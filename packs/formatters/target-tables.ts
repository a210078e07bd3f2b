import { alignColumns, fitsWidth } from '../../policies/util/columns';
import { findCommonFolder } from '../../policies/util/common-folder';
import { printable } from '../../policies/util/printable';
import { count } from '../../policies/util/words';
import { wrap } from '../../policies/util/wrap';
import type { Report } from '../../policies/report/report';
import { describeTotals, formatTable } from '../../policies/report/table';
import {
  describeEmptyTargets,
  isEmptyTarget,
  splitByTarget,
  listRenderProblems,
  buildTargetTable,
  type SingleTargetReport,
} from '../../policies/report/target-table';
import type { TextStyle } from './text-style';

/** If the workload tables would be longer than this, one row for each target is shown instead. */
const MAX_LINES = 40;
const MAX_TARGET_ROWS = 40;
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
    const listed = pickTargets(shown);
    const [heading = '', ...aligned] = alignTargetTable(buildTargetTable(report, listed), [1, 2], style.width);
    const more = count(shown.length - listed.length, 'more target');
    return [
      [
        style('bold', heading),
        ...aligned,
        ...(listed.length < shown.length ? [`… and ${more}. --verbose lists all.`] : []),
        ...sum,
      ],
      [...empty, "--target NAME lists a target's workloads."],
    ];
  }
  const tables = shown.map((part) => {
    const remarks = listRenderProblems(part).map((remark) => ` (${remark})`);
    const [heading = '', ...rows] = formatTable(part, Infinity, style.width - 2);
    return [
      style('bold', `Target ${printable(part.target.name)}`) + remarks.join(''),
      ...(part.workloads.length === 0 ? [] : [style('bold', heading), ...rows].map((line) => `  ${line}`)),
    ];
  });
  const notes = isVerbose ? [] : [...new Set(report.workloads.flatMap((workload) => workload.notes ?? []))];
  return [...tables, sum, empty, notes.flatMap((note) => wrap(note, style.width, '', '  '))];
}

/** Keeps a long table short. Targets that fail come first, then declared ones, then the largest. The order stays. */
function pickTargets(parts: readonly SingleTargetReport[]): readonly SingleTargetReport[] {
  const rank = ({ errors, findings, workloads, target }: SingleTargetReport): number => {
    const all = [...findings, ...workloads.flatMap((workload) => workload.findings)];
    return (errors.length > 0 || all.some(({ level }) => level === 'error') ? 2 : 0) + (target.declared ? 1 : 0);
  };
  const ranked = parts.map((part) => ({ part, rank: rank(part) }));
  ranked.sort((a, b) => b.rank - a.rank || b.part.totals.cpu - a.part.totals.cpu);
  const kept = new Set(ranked.slice(0, MAX_TARGET_ROWS).map(({ part }) => part));
  return parts.filter((part) => kept.has(part));
}

/** Aligns a table whose rows start with a target. If it is too wide, the targets' common folder is written once. */
export function alignTargetTable(
  table: readonly (readonly string[])[],
  numeric: readonly number[],
  width: number,
): string[] {
  // A name such as "(other files)" is no path.
  const paths = table.slice(1).flatMap(([name = '']) => (name.startsWith('(') ? [] : name));
  const folder = fitsWidth(table, width) ? '' : findCommonFolder(paths);
  if (folder === '') return alignColumns(table, numeric, width);
  const shortened = table
    .slice(1)
    .map(([name = '', ...cells]) => [name.startsWith(folder) ? `…/${name.slice(folder.length)}` : name, ...cells]);
  return [...alignColumns([table[0] ?? [], ...shortened], numeric, width), `…/ stands for ${printable(folder)}`];
}
