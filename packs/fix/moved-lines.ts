import type { Report } from '../../policies/report/report';
import type { Origin } from '../../policies/workloads/place';
import { LineIndex } from '../manifests/lines';
import type { Splice } from '../manifests/editing/splices';

/** Maps a line number of the original text to its number after the splices are applied. */
export type LineMap = (line: number) => number;

export function createLineMap(text: string, splices: readonly Splice[]): LineMap {
  const lines = new LineIndex(text);
  const shifts = new Int32Array(lines.lineAt(text.length) + 2);
  for (const { start, end, text: inserted } of splices) {
    const [first, last] = [lines.lineAt(start), lines.lineAt(end)];
    shifts[first + 1] = (shifts[first + 1] ?? 0) + (inserted.match(/\r\n?|\n/g)?.length ?? 0) - (last - first);
  }
  for (let line = 1; line < shifts.length; line++) shifts[line] = (shifts[line] ?? 0) + (shifts[line - 1] ?? 0);
  return (line) => Math.max(1, line + (shifts[line] ?? 0));
}

/** Updates a report's line numbers after `fix --write`, so that they point into the files as they are now. */
export function shiftReportLines<Run extends Report>(report: Run, maps: ReadonlyMap<string | undefined, LineMap>): Run {
  const shift = <Placed extends Origin>(located: Placed, file = located.file): Placed => {
    const map = maps.get(file);
    return map === undefined || located.line === undefined ? located : { ...located, line: map(located.line) };
  };
  return {
    ...report,
    workloads: report.workloads.map((row) => ({
      ...shift(row),
      findings: row.findings.map((finding) => shift(finding, finding.file ?? row.file)),
    })),
    findings: report.findings.map((finding) => shift(finding)),
  };
}
