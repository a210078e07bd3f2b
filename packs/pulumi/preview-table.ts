import type { Report } from '../../policies/report/report';
import { formatSummary } from '../../policies/report/summary';
import type { Finding } from '../../policies/rules/finding';
import type { PulumiConfig } from './pack-config';

/** Formats the flavor table. Under Pulumi the engine runs every rule, so findings of disabled rules are dropped here. */
export function formatPreviewTable(report: Report, { ownLevels }: PulumiConfig): string[] {
  const isShown = ({ rule }: Finding): boolean => ownLevels.get(rule) !== 'off';
  const workloads = report.workloads.map((workload) => ({ ...workload, findings: workload.findings.filter(isShown) }));
  return formatSummary({ ...report, workloads, findings: report.findings.filter(isShown) });
}
