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
    'The causes are a value that Pulumi knows only at `up`, where the pack runs again; a patch or an unrendered Helm ' +
    'template; a Helm release, whose pods are rendered where podfit cannot see them; a [kind](kinds.md) whose pods podfit cannot read; a `workloadRef` to a workload that is not in ' +
    'the input; a pod that the platform bills by its machine, such as one with a GPU; a placeholder such as `${CPU}` in a field that the size or the number of pods depends on; ' +
    '[LimitRanges](admission.md) whose defaults conflict or that may not apply; pods that a quota could not count; and, under a ' +
    'budget, workloads that could not be counted and autoscalers that match no workload. Make it an error so that nothing passes unchecked.',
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
