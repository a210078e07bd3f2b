import type { Edit } from '../util/edit';
import { PROFILES } from '../platforms';
import type { Finding, FindingWayOut } from './finding';
import { largeInstanceOptIn } from './large-instance-opt-in';
import { missingResources } from './missing-resources';
import { pinnedFlavor } from './pinned-flavor';

/**
 * Whether `podfit fix --rule` may take a way out of a workload's finding. It must be an edit of that workload, and
 * must not be the consent to a large instance, which only a person gives. An exemption says to leave things be.
 */
export function isFixable({ rule, exemption, waysOut = [] }: Finding, { edits, obstacle }: FindingWayOut): boolean {
  if (edits.length === 0 || exemption !== undefined || obstacle !== undefined || edits.some(setsOptIn)) return false;
  // A pin to a large size does what the opt-in does. A pod that needs one is not cut down to its old pin instead.
  if (rule === pinnedFlavor.id) return !waysOut.some((way) => way.edits.some(pinsLarge));
  return (rule !== largeInstanceOptIn.id && rule !== missingResources.id) || !edits.some(pinsLarge);
}

/** The way out that `podfit fix --rule` takes: the first that it may. */
export function fixOf(finding: Finding): FindingWayOut | undefined {
  return finding.waysOut?.find((way) => isFixable(finding, way));
}

function setsOptIn({ path, value }: Edit): boolean {
  return value !== null && PROFILES.some(({ optIn }) => optIn === path.at(-1));
}

function pinsLarge({ path, value }: Edit): boolean {
  return value !== null && PROFILES.some(({ pin }) => pin?.key === path.at(-1) && pin?.isConsent?.(value));
}
