import type { Note } from '../util/note';
import type { Ceiling } from '../platforms/ceiling';
import type { Sizing } from '../sizing/sizing';
import { rootedEdits } from '../workloads/inventory';
import { fieldIn, type Placed } from '../workloads/place';
import { bindingCap } from './cap';
import { findingsOf, withObstacle, type Finding } from './finding';
import { fixOf } from './fixable';
import type { Rule, RuleOptions } from './rule';
import { withinReach } from './suggestions/reach';
import { vetMends } from './suggestions/vet';

export interface JudgeOptions extends RuleOptions {
  /** In the order in which findings are listed. */
  readonly rules: readonly Rule[];
}

export function rulesInForce({ rules, levels }: JudgeOptions): readonly Rule[] {
  return rules.filter(({ id }) => levels.get(id) !== 'off');
}

/** What the rules say of one workload by itself. `item` is where it is written. */
export function judge(
  sizing: Sizing,
  options: JudgeOptions,
  item?: Placed<object>,
  rules = rulesInForce(options),
): Finding[] {
  const { workload } = sizing;
  const cap = bindingCap(workload, options);
  const findings: Finding[] = [];
  for (const rule of rules) {
    const notes = notesOf(rule, sizing, cap, options);
    if (notes.length === 0) continue;
    for (const note of notes) {
      for (const finding of findingsOf(rule.id, note, item ? fieldIn(item, note.path) : {}, options, workload))
        findings.push(item ? withOwnObstacle(finding, note, item) : finding);
    }
  }
  return findings;
}

/** With what the workload's own text puts in the way of the fix. */
function withOwnObstacle(finding: Finding, { path = [] }: Note, item: Placed<object>): Finding {
  const { obstacleAt } = item.place;
  if (obstacleAt === undefined || finding.waysOut === undefined) return finding;
  const reason = obstacleAt([...item.root, ...path], () => rootedEdits(item, fixOf(finding)?.edits ?? []));
  return reason === undefined ? finding : withObstacle(finding, reason);
}

function notesOf(rule: Rule, sizing: Sizing, cap: Ceiling, options: RuleOptions): readonly Note[] {
  if (sizing.skip === 'helm-test' && !rule.isCustom) return [];
  const notes = rule.check(sizing, cap, options);
  if (notes.length === 0) return notes;
  const reachable = rule.isCustom ? notes : withinReach(notes, sizing);
  return rule.mendsFields ? vetMends(reachable, sizing, cap) : reachable;
}
