import { listAllFindings, type Report } from '../../policies/report/report';
import { withSkipReason } from '../../policies/rules/finding';
import type { TextStyle } from './text-style';
import { formatError, formatFinding, isListedByDefault, formatLocation } from './text';

/**
 * Formats the notes, findings and errors of `fix`, `fn` and `post-render`. They go to standard error, because the
 * manifests may be on standard output. A note that several targets share is printed once.
 * Nothing is marked `[fix]`, because these commands do not find out what a run with other rules would skip.
 */
export function formatFixReport(report: Report, style: TextStyle): string[] {
  const notes = report.workloads.flatMap((workload) =>
    (workload.notes ?? []).map((note) => (workload.file === undefined ? note : `${formatLocation(workload)}: ${note}`)),
  );
  return [
    ...new Set(notes),
    ...listAllFindings(report)
      .filter(isListedByDefault)
      .map((finding) => formatFinding(withSkipReason(finding, 'it was not tried'), style)),
    ...report.errors.map((error) => formatError(error, style)),
  ];
}
