import type { Note, WayOut } from '../util/note';
import { smallestCovering } from '../platforms/catalog';
import { isWithin, type Ceiling } from '../platforms/ceiling';
import { isFitted, type Goal } from '../platforms/platform';
import type { Sizing } from '../sizing/sizing';
import { flavorsWithin } from './cap';
import { findTrim, pinTo, setFigures, stateRequests } from './suggestions';

/**
 * Creates the `check` of a rule whose problems each platform finds and words for itself. The check reports nothing on a
 * platform that does not implement the rule.
 */
export function askPlatform(rule: string): (sizing: Sizing, cap: Ceiling) => readonly Note[] {
  return (sizing, cap) => {
    const notes = sizing.options.platform.notesFor(rule, sizing, cap);
    return notes.map(({ message, path, waysOut }): Note => ({
      message,
      path,
      waysOut: waysOut?.map((way) => (way === undefined || 'edits' in way ? way : reach(way, sizing, cap))),
    }));
  };
}

/** A platform may give a goal, such as "cut the pod to this flavor", in place of a suggestion. This finds its edits. */
function reach(goal: Goal, sizing: Sizing, cap: Ceiling): WayOut | undefined {
  if (!isFitted(sizing)) return undefined;
  if ('cutToward' in goal) return findTrim(sizing, goal.cutToward, cap);
  if ('set' in goal) return setFigures(sizing, goal, cap);
  if ('state' in goal) return stateRequests(sizing, goal.state, goal.from, cap);
  const permitted = flavorsWithin(sizing, cap);
  const flavor = isWithin(goal.pinTo, cap) ? goal.pinTo : smallestCovering(permitted, sizing.need);
  if (flavor !== undefined) return pinTo(sizing, flavor);
  const trim = findTrim(sizing, permitted, cap);
  return trim?.withPin(trim.flavor);
}
