import type { Policies, StackValidationPolicy } from '@pulumi/policy';
import { applyInPlace } from '../../policies/util/edit';
import { configure } from '../../policies/settings/config';
import type { Settings } from '../../policies/settings/settings';
import { formatPreviewTable } from './preview-table';
import { reportFindings, createRulePolicy } from './rule-policy';
import { STACK_FLAVOR } from './stack-flavor';
import { StackRun } from './stack-run';

/**
 * Returns the CrossGuard policies: the remediation that applies flavors, one policy for each rule, and one that prints
 * the flavor table. Throws if the settings are invalid.
 */
export function podfitPolicies(settings: Settings = {}): Policies {
  const { rules, levels, apply, platform } = configure(settings);
  const run = new StackRun(settings);
  return [
    {
      name: 'apply-flavor',
      description: `Writes the ${platform.profile.name} flavor on each upgraded pod.`,
      enforcementLevel: apply === 'off' ? 'disabled' : 'remediate',
      remediateResource(resource) {
        const edits = run.computeEdits(resource);
        applyInPlace(resource.props, edits);
        return edits.length > 0 ? resource.props : undefined;
      },
    },
    // A custom rule may already use this name, which podfit added after its first release. The custom rule wins.
    ...(rules.some(({ id }) => id === STACK_FLAVOR) ? [] : [createStackFlavorPolicy(run)]),
    ...rules.map((rule) => createRulePolicy(rule, levels.get(rule.id) ?? rule.level, run)),
    {
      name: 'flavor-table',
      description: "Prints each workload's need, flavor and replicas.",
      enforcementLevel: 'advisory',
      validateStack({ resources }) {
        const lines = formatPreviewTable(run.getStackResult(resources, 'flavor-table').report, levels);
        // Pulumi shows a pack's output under the stack's diagnostics, without counting it as a violation.
        if (lines.length > 0) console.log(lines.join('\n'));
      },
    },
  ];
}

function createStackFlavorPolicy(run: StackRun): StackValidationPolicy {
  return {
    name: STACK_FLAVOR,
    description: "Objects of the stack change a workload's flavor, which its edit cannot take into account.",
    enforcementLevel: 'advisory',
    validateStack({ resources }, reportViolation) {
      reportFindings(STACK_FLAVOR, run.getStackResult(resources, STACK_FLAVOR).findings, reportViolation);
    },
  };
}
