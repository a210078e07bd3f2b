import type { Report } from '../../policies/report/report';
import { formatSummary } from '../../policies/report/summary';
import type { Finding } from '../../policies/rules/finding';
import type { Config } from '../../policies/settings/config';
import type { Sizing } from '../../policies/sizing/sizing';
import { escapeDirectives } from './plain-text';

/**
 * Formats the flavor table. Under Pulumi the engine runs every rule, so findings of disabled rules are dropped here.
 */
export function formatPreviewTable(report: Report, levels: Config['levels']): string[] {
  const isShown = ({ rule }: Finding): boolean => levels.get(rule) !== 'off';
  const workloads = report.workloads.map((workload) => ({ ...workload, findings: workload.findings.filter(isShown) }));
  return formatSummary({ ...report, workloads, findings: report.findings.filter(isShown) }).map(escapeDirectives);
}

/**
 * Warns about a workload that depends on podfit's pin. When Pulumi replaces a resource, it uses the program's inputs
 * and drops the remediation.
 */
export function warnOfReplacement({ workload, fit, flavor, options }: Sizing): string[] {
  const { pin } = options.platform.profile;
  if (!pin || flavor === null || !fit?.takesPin || !fit.pin || fit.userPin) return [];
  const owner = workload.shape.copies === 'one' ? 'the Pod' : 'the pod template';
  return [
    `warning: ${workload.title} depends on the pin that podfit adds, and Pulumi creates a replaced ${workload.kind} without it. ` +
      `Give ${owner} its own: ${pin.key}: "${flavor.pin}".`,
  ];
}
