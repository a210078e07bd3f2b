import type { WayOut } from '../../util/note';
import type { Path } from '../../util/path';
import { PINNED } from '../../platforms/pin';
import { editsToward } from '../../sizing/edits';
import type { Sizing } from '../../sizing/sizing';
import { annotationPath } from '../../workloads/workload';

export function pathOfPin({ workload, options }: Sizing): Path | undefined {
  const { pin } = options.platform.profile;
  return pin && annotationPath(workload, pin.key);
}

/** For a pin that podfit wrote and that the resources have outgrown or fallen below, now or `after` a change. */
export function refreshOwnPin({ workload, options }: Sizing, after: Sizing): WayOut {
  const edits = editsToward(after, workload);
  if (edits !== undefined) return { text: 'run podfit fix to refresh the pin', edits };
  const keys = [options.platform.profile.pin?.key ?? [], PINNED].flat();
  return {
    text: `remove ${keys.join(' and ')}`,
    edits: keys.map((key) => ({ path: annotationPath(workload, key), value: null })),
  };
}
