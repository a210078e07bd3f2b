import { formatPath } from '../util/path';
import type { Problem } from '../util/problem';
import type { Ceiling } from '../platforms/ceiling';
import type { Sizing } from '../sizing/sizing';
import type { Autoscaler } from '../workloads/autoscaler';
import { prefixEditPaths } from '../workloads/inventory';
import { locateField, type Placed } from '../workloads/place';
import { findEffectiveCap } from './cap';
import { toFindings, withSkipReason, type Finding } from './finding';
import { findFixableSuggestion } from './fixable';
import type { Rule, RuleOptions } from './rule';
import { checkSideEffects, verifyFieldFixes, restrictToManifest } from './suggestions';

export interface RunRulesOptions extends RuleOptions {
  /** The rules, in the order in which their findings are listed. */
  readonly rules: readonly Rule[];
  /** The autoscaler of the workload that is being checked, if the whole input has been read and has one. */
  readonly autoscaler?: Autoscaler;
}

export function listEnabledRules({ rules, levels }: RunRulesOptions): readonly Rule[] {
  return rules.filter(({ id }) => levels.get(id) !== 'off');
}

/** Runs the rules on one sized workload. `item` gives the findings their locations, and a trial run leaves it out. */
export function runRules(
  sizing: Sizing,
  options: RunRulesOptions,
  item?: Placed<object>,
  rules = listEnabledRules(options),
): Finding[] {
  const { workload } = sizing;
  const cap = findEffectiveCap(workload, options);
  const findings: Finding[] = [];
  for (const rule of rules) {
    for (const note of runRule(rule, sizing, cap, options)) {
      const helm = note.path && item?.place.getHelmValue?.([...item.root, ...note.path]);
      const problem = helm ? { ...note, message: `${note.message} ${helm.remark}` } : note;
      const origin = item && { ...locateField(item, note.path), valuesKey: helm?.key && formatPath(helm.key) };
      for (const finding of toFindings(rule.id, problem, origin ?? {}, options, workload))
        findings.push(item ? withFieldSkipReason(finding, item) : finding);
    }
  }
  return findings;
}

/** Adds a skip reason if the way that the manifest is written keeps `podfit fix` from making the edit. */
function withFieldSkipReason(finding: Finding, item: Placed<object>): Finding {
  const { findSkipReason } = item.place;
  if (findSkipReason === undefined || finding.waysOut === undefined) return finding;
  const reason = findSkipReason(() => prefixEditPaths(item, findFixableSuggestion(finding)?.edits ?? []));
  return reason === undefined ? finding : withSkipReason(finding, reason);
}

/** Runs one rule, and drops the suggestions that cannot be written or would not help. */
function runRule(rule: Rule, sizing: Sizing, cap: Ceiling, options: RunRulesOptions): readonly Problem[] {
  if (sizing.skip === 'helm-test' && !rule.isCustom) return [];
  const notes = rule.check(sizing, cap, options);
  if (notes.length === 0 || rule.isCustom) return notes;
  const writable = restrictToManifest(notes, sizing);
  const verified = rule.fixesFields ? verifyFieldFixes(writable, sizing, cap) : writable;
  return checkSideEffects(verified, sizing, options.autoscaler);
}
