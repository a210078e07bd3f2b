import type { Problem } from '../../policies/util/problem';
import type { PULUMI_RULE_IDS } from '../../policies/rules';

// The rules that only the Pulumi pack has. They are about its remediation, which the engine knows nothing of.

export const STACK_FLAVOR = 'stack-flavor';
export const DROPPED_EDIT = 'dropped-edit';

export const PACK_RULE_DESCRIPTIONS: Readonly<Record<(typeof PULUMI_RULE_IDS)[number], string>> = {
  [STACK_FLAVOR]: "Objects of the stack change a workload's flavor, which its edit cannot take into account.",
  [DROPPED_EDIT]: 'Pulumi drops the flavor that podfit wrote.',
};

export interface PackProblem extends Problem {
  readonly rule: string;
}
