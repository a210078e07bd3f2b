import type { Edit } from '../util/edit';
import { PROFILES } from '../platforms';
import type { Finding, FindingSuggestion } from './finding';
import { largeInstanceOptIn } from './large-instance-opt-in';
import { missingResources } from './missing-resources';
import { oversized } from './oversized';
import { pinnedFlavor } from './pinned-flavor';

/**
 * Whether `podfit fix --rule` may apply a suggestion. It must have edits and no skip reason, and the finding must not
 * be exempt. It must also not opt in to a large instance, because only a person may agree to that cost.
 */
export function isFixable({ rule, exemption, waysOut = [] }: Finding, { edits, obstacle }: FindingSuggestion): boolean {
  if (edits.length === 0 || exemption !== undefined || obstacle !== undefined || edits.some(setsOptIn)) return false;
  // Only a person can judge whether a measurement covers the workload's peaks.
  if (rule === oversized.id) return false;
  // Pinning a large flavor has the same effect as the opt-in. If a pod needs such a pin, the other suggestion, which
  // cuts the pod down to its old pin, is not applied either.
  if (rule === pinnedFlavor.id) return !waysOut.some((suggestion) => suggestion.edits.some(pinsLarge));
  return (rule !== largeInstanceOptIn.id && rule !== missingResources.id) || !edits.some(pinsLarge);
}

/** The suggestion that `podfit fix --rule` applies: the first fixable one. */
export function findFixableSuggestion(finding: Finding): FindingSuggestion | undefined {
  return finding.waysOut?.find((suggestion) => isFixable(finding, suggestion));
}

function setsOptIn({ path, value }: Edit): boolean {
  return value !== null && PROFILES.some(({ optIn }) => optIn === path.at(-1));
}

function pinsLarge({ path, value }: Edit): boolean {
  return value !== null && PROFILES.some(({ pin }) => pin?.key === path.at(-1) && pin?.actsAsOptIn?.(value));
}
