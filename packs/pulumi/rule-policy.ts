import type {
  EnforcementLevel,
  PolicyConfigSchema,
  ReportViolation,
  ResourceValidation,
  ResourceValidationPolicy,
  StackValidation,
  StackValidationPolicy,
} from '@pulumi/policy';
import { getEnforcedLevel } from '../../policies';
import schema from '../../policies/settings/podfit.schema.json';
import { InputError } from '../../policies/util/input-error';
import type { JsonObject } from '../../policies/util/json';
import { printable } from '../../policies/util/printable';
import { formatFindingBody } from '../../policies/report/finding-text';
import { describeGroup, groupByCause } from '../../policies/report/group-findings';
import type { Rule } from '../../policies/rules/rule';
import { canReport, type ResourceFinding } from './checked-resource';
import type { PulumiConfig } from './pack-config';
import { escapeDirectives } from './plain-text';
import { checkPolicyConfig } from './policy-config';
import type { StackRun } from './stack-run';

export interface PolicyRule extends Pick<Rule, 'id' | 'level' | 'description' | 'setting'> {
  /** Whether it checks each resource before Pulumi creates it, and not only the whole stack. */
  readonly checksResources: boolean;
}

/**
 * Maps a rule's level to Pulumi's enforcement level. A policy cannot see the level that Pulumi's own config gave it. So
 * a rule that podfit's settings lower to info or off is declared as disabled, and reports if Pulumi runs it anyway. A
 * rule that is info by default never reports, even under `"all": "mandatory"`.
 */
function toEnforcement(
  rule: PolicyRule,
  config: PulumiConfig,
): { enforcementLevel: EnforcementLevel; reports: boolean } {
  const level = getEnforcedLevel(config.ownLevels.get(rule.id) ?? rule.level, config);
  if (level === 'error') return { enforcementLevel: 'mandatory', reports: true };
  if (level === 'warning') return { enforcementLevel: 'advisory', reports: true };
  const reports = canReport(rule, config);
  return { enforcementLevel: reports || level === 'off' ? 'disabled' : 'advisory', reports };
}

/**
 * Wraps one podfit rule as a CrossGuard policy of the same name. Pulumi decodes a resource, or the whole stack, anew for
 * each hook that it calls. It reads the hook just before, so the getters hide it while it has nothing to do.
 */
export function createRulePolicy(rule: PolicyRule, run: StackRun): ResourceValidationPolicy | StackValidationPolicy {
  const { id, description, setting } = rule;
  const { enforcementLevel, reports } = toEnforcement(rule, run.declared);
  const policy = {
    name: id,
    description,
    enforcementLevel,
    ...(setting && { configSchema: { properties: { [setting]: schema.properties[setting] } } as PolicyConfigSchema }),
  };
  if (!reports) return policy;

  // A policy receives its config only when it runs, so it must run once if it takes a setting.
  let hasRun = false;
  const applyConfig = (args: { getConfig: () => object }): void => {
    hasRun = true;
    const config = args.getConfig() as JsonObject;
    checkPolicyConfig(id, config);
    if (setting) run.override(setting, config[setting]);
  };
  const validateResource: ResourceValidation = (resource, reportViolation) =>
    withoutStackTrace(() => {
      applyConfig(resource);
      return run.checkResource(resource, id, (findings) => {
        reportFindings(id, findings, reportViolation);
      });
    });
  const validateStack: StackValidation = (stack, reportViolation) => {
    withoutStackTrace(() => {
      applyConfig(stack);
      reportFindings(id, run.checkStack(stack.resources, id).findings, reportViolation);
    });
  };
  const stackPolicy = {
    ...policy,
    get validateStack() {
      return (hasRun || setting === undefined) && run.isSilentOnStack(id) ? undefined : validateStack;
    },
  };
  if (!rule.checksResources) return stackPolicy;
  // A wrapper may read the hook at any time, and must then find it.
  if (run.mayBeWrapped) return Object.assign(stackPolicy, { validateResource });
  return Object.defineProperty(stackPolicy, 'validateResource', {
    enumerable: true,
    get: () => (hasRun && run.isSilentOnResource(id) ? undefined : validateResource),
  });
}

/** Pulumi prints the stack trace of whatever a policy throws, which would bury a message about the user's input. */
export function withoutStackTrace<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) error.stack = `podfit: ${error.message}`;
    throw error;
  }
}

/**
 * Reports the findings of the rule named `policy`. Pulumi prints the policy's description above each as a headline.
 * Findings with one cause become one violation, which is that of the first resource.
 */
function reportFindings(policy: string, findings: readonly ResourceFinding[], reportViolation: ReportViolation): void {
  const counted = findings.filter(({ finding }) => finding.rule === policy && !finding.exemption && !finding.baselined);
  for (const [{ finding, urn }, ...others] of groupByCause(counted)) {
    // Only findings about objects from the clusterObjects setting have a file.
    const location = finding.file === undefined ? '' : `${printable(finding.file)}:${finding.line ?? 1}: `;
    const group = others.length > 0 ? [describeGroup(others.map(({ workload }) => workload?.title ?? ''))] : [];
    reportViolation(escapeDirectives(location + [...formatFindingBody(finding), ...group].join('\n')), urn);
  }
}
