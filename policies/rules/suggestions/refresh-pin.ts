import type { Suggestion } from '../../util/problem';
import type { Path } from '../../util/path';
import { PINNED } from '../../platforms/pin';
import { planEditsForSizing } from '../../sizing/edits';
import type { Sizing } from '../../sizing/sizing';
import { annotationPath } from '../../workloads/workload';

export function getPinPath({ workload, options }: Sizing): Path | undefined {
  const { pin } = options.platform.profile;
  return pin && annotationPath(workload, pin.key);
}

/**
 * Suggests updating a pin that podfit wrote and that no longer matches the resources. `after` is the sizing to match:
 * the current one, or that after another suggestion. Where podfit would write nothing, it suggests removing the pin.
 */
export function suggestPinRefresh({ workload, options }: Sizing, after: Sizing): Suggestion {
  const edits = planEditsForSizing(after, workload);
  if (edits !== undefined) return { text: 'run podfit fix to refresh the pin', edits };
  const keys = [options.platform.profile.pin?.key ?? [], PINNED].flat();
  return {
    text: `remove ${keys.join(' and ')}`,
    edits: keys.map((key) => ({ path: annotationPath(workload, key), value: null })),
  };
}
