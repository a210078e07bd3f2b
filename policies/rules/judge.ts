import type { Note } from '../util/note';
import type { Ceiling } from '../platforms/ceiling';
import type { Sizing } from '../sizing/sizing';
import { rootedEdits } from '../workloads/inventory';
import { fieldIn, type Placed } from '../workloads/place';
import { bindingCap } from './cap';
import { findingsOf, withObstacle, type Finding } from './finding';
import { fixOf } from './fixable';
import type { Rule, RuleOptions } from './rule';
import { vetMends, withinReach } from './suggestions';

export interface JudgeOptions extends RuleOptions {
  /** The rules, in the order in which their findings are listed. */
  readonly rules: readonly Rule[];
}

export function rulesInForce({ rules, levels }: JudgeOptions): readonly Rule[] {
  return rules.filter(({ id }) => levels.get(id) !== 'off');
}

/** Runs the rules on one sized workload. `item` gives the findings their locations, and a trial run leaves it out. */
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
    for (const note of notesOf(rule, sizing, cap, options)) {
      for (const finding of findingsOf(rule.id, note, item ? fieldIn(item, note.path) : {}, options, workload))
        findings.push(item ? withOwnObstacle(finding, note, item) : finding);
    }
  }
  return findings;
}

/** Adds a skip reason if the way that the manifest is written keeps `podfit fix` from making the edit. */
function withOwnObstacle(finding: Finding, { path = [] }: Note, item: Placed<object>): Finding {
  const { obstacleAt } = item.place;
  if (obstacleAt === undefined || finding.waysOut === undefined) return finding;
  const reason = obstacleAt([...item.root, ...path], () => rootedEdits(item, fixOf(finding)?.edits ?? []));
  return reason === undefined ? finding : withObstacle(finding, reason);
}

/** Runs one rule, and drops the suggestions that cannot be written or would not help. */
function notesOf(rule: Rule, sizing: Sizing, cap: Ceiling, options: RuleOptions): readonly Note[] {
  if (sizing.skip === 'helm-test' && !rule.isCustom) return [];
  const notes = rule.check(sizing, cap, options);
  if (notes.length === 0) return notes;
  const reachable = rule.isCustom ? notes : withinReach(notes, sizing);
  return rule.mendsFields ? vetMends(reachable, sizing, cap) : reachable;
}
