import type { Problem } from '../util/problem';
import { printable } from '../util/printable';
import type { Quote } from '../kubernetes/field-reader';
import type { Fleet } from '../sizing/fleet';
import type { Sizing } from '../sizing/sizing';
import { formatTitle, type Identity } from '../workloads/identity';
import { Inventory, type PlacedWorkload } from '../workloads/inventory';
import { locateField, getOrigin, type Placed } from '../workloads/place';
import { describeUnmatchedAutoscaler } from '../workloads/scaling';
import type { WorkloadRelations } from '../workloads/relations';
import { BUDGET_RULE, isBudgetEnabled } from './budget';
import { isExempt } from './exemptions';
import { toFindings, type Finding } from './finding';
import type { RunRulesOptions } from './run-rules';
import { notSized, notSizedProblem, unknownCountProblem } from './not-sized';
import type { RuleOptions } from './rule';
import { reportGaps } from './unrendered/gaps';

// The checks in this file need more than one workload's own manifest.
const WORKLOAD_REF = ['spec', 'workloadRef'];

/**
 * Adjusts a workload's findings for what lies outside it: a `workloadRef` that is not in the input, a controller that
 * owns it, and an exemption from the budget.
 */
export function applyRelations(
  own: readonly Finding[],
  item: PlacedWorkload,
  { skip }: Sizing,
  relations: WorkloadRelations,
  options: RuleOptions,
): readonly Finding[] {
  const { workload } = item;
  let findings = own;
  const add = (rule: string, note: Problem): void => {
    findings = [...findings, ...toFindings(rule, note, locateField(item, note.path), options, workload)];
  };
  if (workload.workloadRef && !relations.templateSources.has(item) && skip === undefined) {
    const { kind, name } = workload.workloadRef;
    const reason = `it takes its pod from ${kind} ${name}, which is not in the input. Check the two together.`;
    add(notSized.id, notSizedProblem(workload.title, reason, WORKLOAD_REF));
  }
  const controller = relations.controllers.get(item)?.workload;
  if (controller && workload.replicas === 0)
    findings = findings.map((finding) => downgradeInactive(finding, controller.title));
  if (options.budget && isExempt(BUDGET_RULE, workload, options))
    add(BUDGET_RULE, { message: `${workload.title} is left out of the budget.` });
  return findings;
}

/** An old ReplicaSet or a finished Job cannot be fixed, and its owner is checked in its current state. */
function downgradeInactive(finding: Finding, owner: string): Finding {
  if (finding.level === 'info') return finding;
  const message = `${finding.message} It runs no pods, and ${printable(owner)} is checked instead.`;
  return { ...finding, level: 'info', message };
}

/**
 * Reports what could not be sized apart from workloads: unrendered input, unreadable kinds, and autoscalers whose
 * bounds are placeholders.
 */
export function reportUnsizedInput(
  { opaque, autoscalers, unsizedInputs }: Inventory,
  options: RuleOptions & { readonly quote: Quote },
): Finding[] {
  const report = (item: Placed<object>, subject: Identity, note: Problem): Finding[] =>
    toFindings(notSized.id, note, getOrigin(item, note.path), options, subject);
  return [
    ...reportGaps(unsizedInputs, options),
    ...opaque.flatMap((item) =>
      item.reason === undefined
        ? []
        : report(item, item.identity, {
            ...notSizedProblem(formatTitle(item.identity), item.reason),
            pipeFrom: item.pipeFrom,
          }),
    ),
    ...autoscalers.flatMap((item) => {
      const { autoscaler } = item;
      if (autoscaler.placeholders.length === 0) return [];
      return report(
        item,
        autoscaler,
        unknownCountProblem(formatTitle(autoscaler), autoscaler.placeholders, options.quote),
      );
    }),
  ];
}

/** Runs the checks that need all workloads, such as budgets and quotas. */
export function runWholeRunChecks(
  fleet: Fleet,
  { unmatchedAutoscalers }: WorkloadRelations,
  options: RunRulesOptions,
): Finding[] {
  const uncounted = (isBudgetEnabled(options) ? unmatchedAutoscalers : []).flatMap(([item, loss]) => {
    const message = `${formatTitle(item.autoscaler)} is not counted in the budget: ${describeUnmatchedAutoscaler(item.autoscaler, loss)}`;
    return toFindings(notSized.id, { message }, getOrigin(item), options, item.autoscaler);
  });
  return [
    ...uncounted,
    ...options.rules.flatMap((rule) =>
      (rule.checkRun?.(fleet, options) ?? []).flatMap((note) =>
        toFindings(rule.id, note, note.about ? getOrigin(note.about, note.path) : {}, options, note.about?.object),
      ),
    ),
  ];
}
