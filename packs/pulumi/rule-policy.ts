import type {
  EnforcementLevel,
  PolicyConfigSchema,
  ReportViolation,
  ResourceValidationPolicy,
  StackValidationPolicy,
} from '@pulumi/policy';
import schema from '../../policies/settings/podfit.schema.json';
import type { JsonObject } from '../../policies/util/json';
import { printable } from '../../policies/util/printable';
import { formatFindingBody } from '../../policies/report/finding-text';
import type { Level } from '../../policies/rules/finding';
import type { Rule } from '../../policies/rules/rule';
import { escapeDirectives } from './plain-text';
import { isKubernetes } from './resource';
import { isResourcePolicy, type StackFinding, type StackRun } from './stack-run';

/**
 * Maps a rule's level to Pulumi's enforcement level. A policy cannot see the level that Pulumi's own config gave it. So
 * a rule that podfit's settings lower to info or off is declared as disabled, and reports if Pulumi runs it anyway. A
 * rule that is info by default never reports, even under `"all": "mandatory"`.
 */
function toEnforcement(rule: Rule, level: Level | 'off'): { enforcementLevel: EnforcementLevel; reports: boolean } {
  if (level === 'error') return { enforcementLevel: 'mandatory', reports: true };
  if (level === 'warning') return { enforcementLevel: 'advisory', reports: true };
  const reports = rule.level !== 'info';
  return { enforcementLevel: reports || level === 'off' ? 'disabled' : 'advisory', reports };
}

/** Wraps one podfit rule as a CrossGuard policy of the same name. */
export function createRulePolicy(
  rule: Rule,
  level: Level | 'off',
  run: StackRun,
): ResourceValidationPolicy | StackValidationPolicy {
  const { enforcementLevel, reports } = toEnforcement(rule, level);
  const { setting } = rule;
  const applyConfig = (args: { getConfig: () => object }): void => {
    if (setting) run.override(setting, (args.getConfig() as JsonObject)[setting]);
  };
  const validateResource: ResourceValidationPolicy['validateResource'] = (resource, reportViolation) => {
    applyConfig(resource);
    if (reports && isKubernetes(resource))
      reportFindings(rule.id, run.getResourceFindings(resource, rule.id), reportViolation);
  };
  const validateStack: StackValidationPolicy['validateStack'] = (stack, reportViolation) => {
    applyConfig(stack);
    if (reports) reportFindings(rule.id, run.getStackResult(stack.resources, rule.id).findings, reportViolation);
  };
  const hasResourcePolicy = isResourcePolicy(rule);
  const policy = {
    name: rule.id,
    description: rule.description,
    enforcementLevel,
    ...(setting && { configSchema: { properties: { [setting]: schema.properties[setting] } } as PolicyConfigSchema }),
    ...(hasResourcePolicy && { validateResource }),
  };
  // A policy only receives its config when it runs, so this one may never be skipped.
  if (setting !== undefined && !hasResourcePolicy) return { ...policy, validateStack };
  return {
    ...policy,
    // Pulumi reads this property just before it runs the policy, and decodes the whole stack again only if it is
    // defined.
    get validateStack() {
      return run.isSilent(rule.id) ? undefined : validateStack;
    },
  };
}

/** Reports the findings of the rule named `policy`. Pulumi prints the policy's description above each as a headline. */
export function reportFindings(
  policy: string,
  findings: readonly StackFinding[],
  reportViolation: ReportViolation,
): void {
  for (const finding of findings) {
    if (finding.rule !== policy || finding.exemption !== undefined) continue;
    // Only findings about objects from the clusterObjects setting have a file.
    const location = finding.file === undefined ? '' : `${printable(finding.file)}:${finding.line ?? 1}: `;
    reportViolation(escapeDirectives(location + formatFindingBody(finding).join('\n')), finding.urn);
  }
}
