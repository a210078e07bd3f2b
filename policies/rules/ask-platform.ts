import type { Note, WayOut } from '../util/note';
import { smallestCovering } from '../platforms/catalog';
import { isWithin, type Ceiling } from '../platforms/ceiling';
import { isFitted, type Goal } from '../platforms/platform';
import type { Sizing } from '../sizing/sizing';
import { flavorsWithin } from './cap';
import { pinTo } from './suggestions/changes';
import { setFigures } from './suggestions/set-figures';
import { stateRequests } from './suggestions/state-requests';
import { findTrim } from './suggestions/trim';

/** The check of a rule whose cause and words are the platform's own. It is silent on one that has none. */
export function askPlatform(rule: string): (sizing: Sizing, cap: Ceiling) => readonly Note[] {
  return (sizing, cap) => {
    const notes = sizing.options.platform.notesFor(rule, sizing, cap);
    if (notes.length === 0) return [];
    return notes.map(({ message, path, waysOut }) => ({
      message,
      path,
      waysOut: waysOut?.map((way) => (way === undefined || 'edits' in way ? way : reach(way, sizing, cap))),
    }));
  };
}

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
