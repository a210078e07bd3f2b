import type { Report, WorkloadReport } from '../../../policies/report/report';
import type { Origin } from '../../../policies/workloads/place';

/**
 * Replaces each location in a report by the source file that `findSourceFile` finds for it. The user never sees the stream
 * that Helm or Kustomize sends to podfit, so its line numbers would mean nothing.
 */
export function relocateReport(
  report: Report,
  findSourceFile: (line: number, workload?: WorkloadReport) => string | undefined,
): Report {
  const relocate = <Placed extends Origin>(located: Placed, workload?: WorkloadReport): Placed => {
    const line = workload?.line ?? located.line;
    return { ...located, file: line === undefined ? undefined : findSourceFile(line, workload), line: undefined };
  };
  return {
    ...report,
    workloads: report.workloads.map((workload) => ({
      ...relocate(workload, workload),
      findings: workload.findings.map((finding) => relocate(finding, workload)),
    })),
    findings: report.findings.map((finding) => relocate(finding)),
    errors: report.errors.map((error) => relocate(error)),
  };
}
