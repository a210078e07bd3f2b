import type { Edit } from '../basics/edit';
import { OPT_IN } from '../platforms/cci/keys';
import type { Finding, FindingWayOut } from './finding';
import { largeInstanceOptIn } from './large-instance-opt-in';

/**
 * Whether `podfit fix --rule` may take a way out of a workload's finding. It must be an edit of that workload, and
 * must not be the consent to a large instance, which only a person gives. An exemption says to leave things be.
 */
export function isFixable({ rule, exemption }: Finding, { edits }: FindingWayOut): boolean {
  if (edits.length === 0 || exemption !== undefined || edits.some(setsOptIn)) return false;
  // A pin to the large size does what the opt-in does.
  return rule !== largeInstanceOptIn.id || edits.some(({ path }) => path.includes('resources'));
}

/** The way out that `podfit fix --rule` takes: the first that it may. */
export function fixOf(finding: Finding): FindingWayOut | undefined {
  return finding.waysOut?.find((way) => isFixable(finding, way));
}

function setsOptIn({ path, value }: Edit): boolean {
  return value !== null && path.at(-1) === OPT_IN;
}
