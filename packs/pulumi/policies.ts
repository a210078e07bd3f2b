import type { Policies } from '@pulumi/policy';
import { applyInPlace } from '../../policies/util/edit';
import { BUDGET_RULE } from '../../policies/rules/budget';
import type { Settings } from '../../policies/settings/settings';
import { isResourcePolicy } from './checked-resource';
import { PACK_RULE_DESCRIPTIONS } from './pack-rules';
import { escapeDirectives } from './plain-text';
import type { LoadedSettings } from './project-settings';
import { createRulePolicy, withoutStackTrace, type PolicyRule } from './rule-policy';
import { StackRun } from './stack-run';

const TABLE_POLICY = 'flavor-table';

/**
 * Returns the CrossGuard policies: the remediation that applies flavors, one policy for each rule, and one that prints
 * the flavor table. They read no podfit.yaml. Throws if the settings are invalid.
 */
export function podfitPolicies(settings: Settings = {}): Policies {
  return createPolicies({ settings }, { mayBeWrapped: true });
}

export function createPolicies(loaded: LoadedSettings, { mayBeWrapped = false } = {}): Policies {
  const run = new StackRun(loaded, mayBeWrapped);
  const { rules, apply, platform } = run.declared;
  // A custom rule may already use the id of one of the pack's own rules, which came after the first release. It wins.
  const packRules = Object.entries(PACK_RULE_DESCRIPTIONS)
    .filter(([id]) => !rules.some((rule) => rule.id === id))
    .map(([id, description]): PolicyRule => ({ id, description, level: 'warning', checksResources: false }));
  const engineRules = rules.map((rule): PolicyRule => ({ ...rule, checksResources: isResourcePolicy(rule) }));
  return [
    {
      name: 'apply-flavor',
      description: `Writes the ${platform.profile.name} flavor on each upgraded pod.`,
      enforcementLevel: apply === 'off' ? 'disabled' : 'remediate',
      remediateResource(resource) {
        const edits = withoutStackTrace(() => run.remediate(resource));
        applyInPlace(resource.props, edits);
        return edits.length > 0 ? resource.props : undefined;
      },
    },
    // The budget's policy always runs, to receive its config. Coming first, it also checks the stack for the others.
    ...[...packRules, ...engineRules]
      .sort((a, b) => Number(b.id === BUDGET_RULE) - Number(a.id === BUDGET_RULE))
      .map((rule) => createRulePolicy(rule, run)),
    {
      name: TABLE_POLICY,
      description: "Prints each workload's need, flavor and replicas.",
      enforcementLevel: 'advisory',
      validateStack({ resources }) {
        const { lines } = withoutStackTrace(() => run.checkStack(resources, TABLE_POLICY));
        // Pulumi shows a pack's output under the stack's diagnostics, without counting it as a violation.
        if (lines.length > 0) console.log(escapeDirectives(lines.join('\n')));
      },
    },
  ];
}
