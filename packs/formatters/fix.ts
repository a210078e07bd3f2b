import { allFindings, type Report } from '../../policies/report/report';
import type { Paint } from './colour';
import { errorLine, findingLine, isWorthListing, placeOf } from './text';

/**
 * Formats the notes, findings and errors of `fix`, `fn` and `post-render`. They go to standard error, because the
 * manifests may be on standard output. A note that several targets share is printed once.
 */
export function formatFixReport(report: Report, paint: Paint): string[] {
  const notes = report.workloads.flatMap((workload) =>
    (workload.notes ?? []).map((note) => (workload.file === undefined ? note : `${placeOf(workload)}: ${note}`)),
  );
  return [
    ...new Set(notes),
    ...allFindings(report)
      .filter(isWorthListing)
      .map((finding) => findingLine(finding, paint)),
    ...report.errors.map((error) => errorLine(error, paint)),
  ];
}
