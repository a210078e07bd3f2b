import type {
  EnforcementLevel,
  PolicyConfigSchema,
  ReportViolation,
  ResourceValidationPolicy,
  StackValidationPolicy,
} from '@pulumi/policy';
import schema from '../../policies/settings/podfit.schema.json';
import type { JsonObject } from '../../policies/basics/json';
import { bodyOf } from '../../policies/report/finding-text';
import { allFindings } from '../../policies/report/report';
import { budget } from '../../policies/rules/budget';
import type { Finding, Level } from '../../policies/rules/finding';
import type { Rule } from '../../policies/rules/rule';
import { plainText } from './plain-text';
import { isKubernetes } from './resource';
import type { StackRun } from './stack-run';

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
  const report = (findings: readonly Finding[], reportViolation: ReportViolation): void => {
    for (const finding of findings) {
      // Pulumi prints the rule's description above it, as the headline.
      if (reports && finding.rule === rule.id && finding.exemption === undefined)
        reportViolation(plainText(bodyOf(finding).join('\n')));
    }
  };

  const validateResource: ResourceValidationPolicy['validateResource'] = (resource, reportViolation) => {
    takeConfig(resource);
    if (isKubernetes(resource)) report(run.findingsOn(resource, rule.id), reportViolation);
  };
  const validateStack: StackValidationPolicy['validateStack'] = (stack, reportViolation) => {
    takeConfig(stack);
    const { report: whole, reported } = run.conclude(stack.resources, rule.id);
    report(
      allFindings(whole).filter(({ message }) => !reported.has(message)),
      reportViolation,
    );
  };
  return {
    name: rule.id,
    description: rule.description,
    enforcementLevel,
    ...(setting && { configSchema: { properties: { [setting]: schema.properties[setting] } } as PolicyConfigSchema }),
    ...(rule !== budget && { validateResource }),
    ...('checkFleet' in rule && { validateStack }),
  };
}
