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
import { bodyOf } from '../../policies/report/finding-text';
import type { Level } from '../../policies/rules/finding';
import type { Rule } from '../../policies/rules/rule';
import { plainText } from './plain-text';
import { isKubernetes } from './resource';
import { judgesResources, type LateFinding, type StackRun } from './stack-run';

/**
 * A policy cannot see the level that Pulumi's config gave it. So a rule that the settings have quietened is disabled,
 * and reports whenever Pulumi runs it. A rule that is info by default stays silent, even under `"all": "mandatory"`.
 */
function enforcementOf(rule: Rule, level: Level | 'off'): { enforcementLevel: EnforcementLevel; reports: boolean } {
  if (level === 'error') return { enforcementLevel: 'mandatory', reports: true };
  if (level === 'warning') return { enforcementLevel: 'advisory', reports: true };
  const reports = rule.level !== 'info';
  return { enforcementLevel: reports || level === 'off' ? 'disabled' : 'advisory', reports };
}

export function rulePolicy(
  rule: Rule,
  level: Level | 'off',
  run: StackRun,
): ResourceValidationPolicy | StackValidationPolicy {
  const { enforcementLevel, reports } = enforcementOf(rule, level);
  const { setting } = rule;
  const takeConfig = (args: { getConfig: () => object }): void => {
    if (setting) run.override(setting, (args.getConfig() as JsonObject)[setting]);
  };
  const validateResource: ResourceValidationPolicy['validateResource'] = (resource, reportViolation) => {
    takeConfig(resource);
    if (reports && isKubernetes(resource)) report(rule.id, run.findingsOn(resource, rule.id), reportViolation);
  };
  const validateStack: StackValidationPolicy['validateStack'] = (stack, reportViolation) => {
    takeConfig(stack);
    if (reports) report(rule.id, run.conclude(stack.resources, rule.id).findings, reportViolation);
  };
  const hasResourcePolicy = judgesResources(rule);
  const policy = {
    name: rule.id,
    description: rule.description,
    enforcementLevel,
    ...(setting && { configSchema: { properties: { [setting]: schema.properties[setting] } } as PolicyConfigSchema }),
    ...(hasResourcePolicy && { validateResource }),
  };
  // It must run to learn its config.
  if (setting !== undefined && !hasResourcePolicy) return { ...policy, validateStack };
  return {
    ...policy,
    // Pulumi looks this up when the policy's turn comes, and decodes the whole stack again only if it is there.
    get validateStack() {
      return run.isSilent(rule.id) ? undefined : validateStack;
    },
  };
}

/** Reports the findings that bear the policy's name. Pulumi prints its description above each, as the headline. */
export function report(policy: string, findings: readonly LateFinding[], reportViolation: ReportViolation): void {
  for (const finding of findings) {
    if (finding.rule !== policy || finding.exemption !== undefined) continue;
    // Only an object of clusterObjects has a file.
    const place = finding.file === undefined ? '' : `${printable(finding.file)}:${finding.line ?? 1}: `;
    reportViolation(plainText(place + bodyOf(finding).join('\n')), finding.urn);
  }
}
