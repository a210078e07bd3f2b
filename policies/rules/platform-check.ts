import type { Problem, Suggestion } from '../util/problem';
import { findSmallestCovering } from '../platforms/catalog';
import { isWithinCeiling, type Ceiling } from '../platforms/ceiling';
import { isFitted, type SuggestionGoal } from '../platforms/platform';
import type { Sizing } from '../sizing/sizing';
import { listFlavorsWithinCap } from './cap';
import { findTrim, suggestPinChange, suggestQuantities, suggestSampleRequests } from './suggestions';

/**
 * Creates the `check` of a rule whose problems each platform finds and words for itself. The check reports nothing on a
 * platform that does not implement the rule.
 */
export function createPlatformCheck(rule: string): (sizing: Sizing, cap: Ceiling) => readonly Problem[] {
  return (sizing, cap) => {
    const notes = sizing.options.platform.checkRule(rule, sizing, cap);
    return notes.map(({ message, path, suggestions }): Problem => ({
      message,
      path,
      suggestions: suggestions?.map((suggestion) =>
        suggestion === undefined || 'edits' in suggestion ? suggestion : suggestForGoal(suggestion, sizing, cap),
      ),
    }));
  };
}

/** A platform may give a goal, such as "cut the pod to this flavor", in place of a suggestion. This finds its edits. */
function suggestForGoal(goal: SuggestionGoal, sizing: Sizing, cap: Ceiling): Suggestion | undefined {
  if (!isFitted(sizing)) return undefined;
  if ('cutToward' in goal) return findTrim(sizing, goal.cutToward, cap);
  if ('set' in goal) return suggestQuantities(sizing, goal, cap);
  if ('state' in goal) return suggestSampleRequests(sizing, goal.state, goal.from, cap);
  const permitted = listFlavorsWithinCap(sizing, cap);
  const flavor = isWithinCeiling(goal.pinTo, cap) ? goal.pinTo : findSmallestCovering(permitted, sizing.need);
  if (flavor !== undefined) return suggestPinChange(sizing, flavor);
  const trim = findTrim(sizing, permitted, cap);
  return trim?.withPin(trim.flavor);
}
