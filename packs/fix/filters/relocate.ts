import type { Report, WorkloadReport } from '../../../policies/report/report';
import type { Origin } from '../../../policies/workloads/place';

/**
 * The user never sees the stream that a filter is given, so its lines mean nothing. This names the source of each
 * place instead, where the tool has left a mark of it.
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
