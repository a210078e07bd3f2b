import { describeUncertainObject } from '../admission/describe';
import type { Problem } from '../util/problem';
import { formatPath } from '../util/path';
import { listSome } from '../util/words';
import { describePlaceholders, type Quote } from '../kubernetes/field-reader';
import type { Placeholder } from '../kubernetes/placeholder';
import { isWithinCeiling } from '../platforms/ceiling';
import { describeUncounted, type BudgetTally } from '../sizing/budgets';
import type { Identity } from '../workloads/identity';
import { BUDGET_RULE, isBudgetEnabled, sumBudgets } from './budget';
import { findCap } from './cap';
import { requesting } from './examples';
import { isExempt } from './exemptions';
import { checkUncertainAdmission, reportUnappliedLimitRanges, reportUnconfirmedQuotas } from './uncertain-admission';
import type { BuiltInRule, RuleOptions } from './rule';

const rollout = { apiVersion: 'argoproj.io/v1alpha1', kind: 'Rollout', metadata: { name: 'web' } };

const FILL_IN = 'Check the manifest once the values are filled in.';

export const notSized: BuiltInRule = {
  id: 'not-sized',
  level: 'warning',
  headline: 'could not be checked in full',
  description: 'The size cannot be known, so the pod was not checked.',
  details:
    'The message names the cause. The usual ones are:\n\n- a Kustomize patch, a Helm template or a Helm release that ' +
    'was not rendered;\n- a chart or a base that podfit was not allowed to download;\n- a value that Pulumi knows ' +
    'only at `up`, where the pack runs again;\n- a placeholder such as `${CPU}` in a field that the size or the ' +
    'number of pods depends on;\n- a [kind](kinds.md) whose pods podfit cannot read, or a `workloadRef` to a ' +
    'workload that is not in the input;\n- a pod that the platform bills by its machine, such as one with a GPU;\n- ' +
    '[LimitRanges](admission.md) whose defaults conflict, or that may not apply;\n- workloads that a quota or a ' +
    'budget could not count, and autoscalers that match no workload.\n\nSet this rule to `error` if nothing may pass ' +
    'unchecked.',
  example: {
    wrong: { ...rollout, spec: { workloadRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: 'elsewhere' } } },
    right: { ...rollout, spec: { template: { spec: { containers: [requesting('1', '2Gi')] } } } },
  },
  check(sizing, _, { maxFlavor }) {
    const { workload, input, admitted, skip } = sizing;
    const { quote } = sizing.options;
    if (skip !== undefined) return [];
    const { title } = workload;
    const unknowns = [...workload.unknowns, ...input.unknowns, ...(admitted?.remarks.unknowns ?? [])];
    const placeholders = [...workload.placeholders, ...input.placeholders, ...(admitted?.remarks.placeholders ?? [])];
    const [path] = unknowns;
    if (path !== undefined && placeholders.length > 0) {
      const reason = `${describePlaceholders(placeholders, quote)}. ${FILL_IN}`;
      return [notSizedProblem(title, reason, placeholders[0]?.path)];
    }
    if (path !== undefined) {
      const fields = listSome(unknowns.map(formatPath), 3);
      return [
        notSizedProblem(workload.title, `the value of ${fields} is not known yet. It is checked once it is.`, path),
      ];
    }
    if (input.unsized) return [notSizedProblem(title, input.unsized.message, input.unsized.path)];
    const uncounted = placeholders.length > 0 ? [unknownCountProblem(title, placeholders, quote)] : [];
    uncounted.push(...checkUncertainAdmission(sizing));
    const uncertainty = admitted?.remarks.uncertainty;
    if (uncertainty) {
      const cause = `It is sized without ${describeUncertainObject(uncertainty)}. That Namespace may turn injection on.`;
      const suggestions =
        uncertainty.cause === 'kept' ? [{ text: 'state that key on the written Namespace too', edits: [] }] : [];
      uncounted.push({
        message: `${title} may get more containers. ${cause}`,
        path: workload.metadata[0].path,
        suggestions,
      });
    }
    if (findCap(workload, maxFlavor) !== 'unknown') return uncounted;
    const message = `${workload.title} was not checked against maxFlavor: its namespace is not known yet.`;
    return [...uncounted, { message, path: ['metadata', 'namespace'] }];
  },
  checkRun: (fleet, options) => [
    ...sumBudgets(fleet, options)
      .filter((tally) => hasUnreported(tally, options) && isWithinCeiling(tally.total, tally.ceiling))
      .map((tally) => ({
        message: `The budget for the workloads ${tally.scope} is not confirmed. ${describeUncounted(tally)}`,
        path: tally.path,
      })),
    ...reportUnappliedLimitRanges(fleet, (workload) => !isExempt(notSized.id, workload, options)),
    ...reportUnconfirmedQuotas(fleet, options),
  ],
};

/** Whether the budget leaves out something that no other finding mentions. */
function hasUnreported({ uncounted, unrendered }: BudgetTally, options: RuleOptions): boolean {
  return uncounted.length > unrendered.filter((object) => !isExempt(notSized.id, object, options)).length;
}

/** The words after "is" or "are" in a finding on unrendered input that may contain these workloads. */
export function describeUnrendered(subjects: readonly Identity[], options: RuleOptions): string {
  const isMissed = isBudgetEnabled(options) && subjects.some((each) => !isExempt(BUDGET_RULE, each, options));
  return isMissed ? 'not sized, so the budget is not confirmed' : 'not sized';
}

export function notSizedProblem(title: string, reason: string, path?: Problem['path']): Problem {
  return { message: `${title} is not sized: ${reason}`, path };
}

export function unknownCountProblem(title: string, placeholders: readonly Placeholder[], quote: Quote): Problem {
  const message = `${title} has an unknown number of pods: ${describePlaceholders(placeholders, quote)}. ${FILL_IN}`;
  return { message, path: placeholders[0]?.path };
}
