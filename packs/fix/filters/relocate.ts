import type { Report, WorkloadReport } from '../../../policies/report/report';
import type { Origin } from '../../../policies/workloads/place';

/**
 * Replaces each location in a report by the source file that `sourceOf` finds for it. The user never sees the stream
 * that Helm or Kustomize sends to podfit, so its line numbers would mean nothing.
 */
export function relocate(
  report: Report,
  sourceOf: (line: number, workload?: WorkloadReport) => string | undefined,
): Report {
  const moved = <Placed extends Origin>(placed: Placed, workload?: WorkloadReport): Placed => {
    const line = workload?.line ?? placed.line;
    return { ...placed, file: line === undefined ? undefined : sourceOf(line, workload), line: undefined };
  };
  return {
    ...report,
    workloads: report.workloads.map((workload) => ({
      ...moved(workload, workload),
      findings: workload.findings.map((finding) => moved(finding, workload)),
    })),
    findings: report.findings.map((finding) => moved(finding)),
    errors: report.errors.map((error) => moved(error)),
  };
}
