import type { Note } from '../util/note';
import { printable } from '../util/printable';
import type { Quote } from '../kubernetes/field-reader';
import type { Fleet } from '../sizing/fleet';
import type { Sizing } from '../sizing/sizing';
import { titleOf, type Identity } from '../workloads/identity';
import { Inventory, type PlacedWorkload } from '../workloads/inventory';
import { fieldIn, originIn, type Placed } from '../workloads/place';
import { describeLoss } from '../workloads/scaling';
import type { Ties } from '../workloads/ties';
import { BUDGET_RULE, budgetInForce } from './budget';
import { isExempt } from './exemptions';
import { findingsOf, type Finding } from './finding';
import type { JudgeOptions } from './judge';
import { notSized, notSizedNote, unknownCountNote } from './not-sized';
import type { RuleOptions } from './rule';
import { judgeGaps } from './unrendered/gaps';

// The checks in this file need more than one workload's own manifest.
const WORKLOAD_REF = ['spec', 'workloadRef'];

/**
 * Adjusts a workload's findings for what lies outside it: a `workloadRef` that is not in the input, a controller that
 * owns it, and an exemption from the budget.
 */
export function judgeTies(
  own: readonly Finding[],
  item: PlacedWorkload,
  { skip }: Sizing,
  ties: Ties,
  options: RuleOptions,
): readonly Finding[] {
  const { workload } = item;
  let findings = own;
  const add = (rule: string, note: Note): void => {
    findings = [...findings, ...findingsOf(rule, note, fieldIn(item, note.path), options, workload)];
  };
  if (workload.workloadRef && !ties.lenders.has(item) && skip === undefined) {
    const { kind, name } = workload.workloadRef;
    const reason = `it takes its pod from ${kind} ${name}, which is not in the input. Check the two together.`;
    add(notSized.id, notSizedNote(workload.title, reason, WORKLOAD_REF));
  }
  const controller = ties.controllers.get(item)?.workload;
  if (controller && workload.replicas === 0) findings = findings.map((finding) => ofPast(finding, controller.title));
  if (options.budget && isExempt(BUDGET_RULE, workload, options))
    add(BUDGET_RULE, { message: `${workload.title} is left out of the budget.` });
  return findings;
}

/** An old ReplicaSet or a finished Job cannot be fixed, and its owner is checked in its current state. */
function ofPast(finding: Finding, owner: string): Finding {
  if (finding.level === 'info') return finding;
  const message = `${finding.message} It runs no pods, and ${printable(owner)} is checked instead.`;
  return { ...finding, level: 'info', message };
}

/**
 * Reports what could not be sized apart from workloads: unrendered input, unreadable kinds, and autoscalers whose
 * bounds are placeholders.
 */
export function judgeOthers(
  { opaque, autoscalers, gaps }: Inventory,
  options: RuleOptions & { readonly quote: Quote },
): Finding[] {
  const report = (item: Placed<object>, subject: Identity, note: Note): Finding[] =>
    findingsOf(notSized.id, note, originIn(item, note.path), options, subject);
  return [
    ...judgeGaps(gaps, options),
    ...opaque.flatMap((item) =>
      item.reason === undefined ? [] : report(item, item.identity, notSizedNote(titleOf(item.identity), item.reason)),
    ),
    ...autoscalers.flatMap((item) => {
      const { autoscaler } = item;
      if (autoscaler.placeholders.length === 0) return [];
      return report(item, autoscaler, unknownCountNote(titleOf(autoscaler), autoscaler.placeholders, options.quote));
    }),
  ];
}

/** Runs the checks that need all workloads, such as budgets and quotas. */
export function judgeFleet(fleet: Fleet, { strays }: Ties, options: JudgeOptions): Finding[] {
  const uncounted = (budgetInForce(options) ? strays : []).flatMap(([item, loss]) => {
    const message = `${titleOf(item.autoscaler)} is not counted in the budget: ${describeLoss(item.autoscaler, loss)}`;
    return findingsOf(notSized.id, { message }, originIn(item), options, item.autoscaler);
  });
  return [
    ...uncounted,
    ...options.rules.flatMap((rule) =>
      (rule.checkRun?.(fleet, options) ?? []).flatMap((note) =>
        findingsOf(rule.id, note, note.about ? originIn(note.about, note.path) : {}, options, note.about?.object),
      ),
    ),
  ];
}
