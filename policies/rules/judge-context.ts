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

const WORKLOAD_REF = ['spec', 'workloadRef'];

/** A workload's findings, with what its ties to others add or take away. */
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

/** An old revision or an ended run cannot be mended, and its owner is judged as it is now. */
function ofPast(finding: Finding, owner: string): Finding {
  if (finding.level === 'info') return finding;
  const message = `${finding.message} It runs no pods, and ${printable(owner)} is judged in its place.`;
  return { ...finding, level: 'info', message };
}

/** What there is to say of the objects that are no workloads, each by itself. */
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

/** What takes the whole run to judge. */
export function judgeFleet(fleet: Fleet, { strays }: Ties, options: JudgeOptions): Finding[] {
  const uncounted = (budgetInForce(options) ? strays : []).flatMap(([item, loss]) => {
    const message = `${titleOf(item.autoscaler)} is not counted in the budget: ${describeLoss(item.autoscaler, loss)}`;
    return findingsOf(notSized.id, { message }, originIn(item), options, item.autoscaler);
  });
  return [
    ...uncounted,
    ...options.rules.flatMap((rule) =>
      (rule.checkFleet?.(fleet, options) ?? []).flatMap((note) =>
        findingsOf(rule.id, note, note.about ? originIn(note.about, note.path) : {}, options, note.about?.object),
      ),
    ),
  ];
}
