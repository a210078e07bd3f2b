import { sizeOf } from '../../platforms/catalog';
import { flavorEdits } from '../../sizing/edits';
import type { Sizing } from '../../sizing/sizing';
import type { Change, Passage } from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import { mayHit } from './aim';
import { changesSize } from './doubt';
import { withChange } from './trial';

/**
 * Finds an unrendered overlay or patch that may change the workload's flavor or its flavor annotations, and returns its
 * file. An edit that is right for the manifest as written could then be wrong after rendering.
 */
export function reshaperOf(
  workload: Workload,
  passages: readonly Passage[],
  sizingOf: (workload: Workload) => Sizing,
): string | undefined {
  const isOwn = (name: string): boolean => workload.pod?.containers.some((each) => each.name === name) === true;
  const sizing = sizingOf(workload);
  const isUnstated = (change: Change): boolean =>
    changesSize(change, sizing.options.platform) ||
    (change.field === 'containers' && change.names?.every(isOwn) !== true);
  const resultOf = (each: Sizing): string => JSON.stringify([sizeOf(each.flavor), flavorEdits(each)]);
  const asWritten = resultOf(sizing);

  for (const passage of passages) {
    const all = passage.flatMap(({ changes }) => changes);
    let changed = workload;
    let decider: string | undefined;
    for (const { file, changes } of passage) {
      const hits = changes.filter(({ aim }) => aim === undefined || mayHit(aim, workload, all));
      const unstated = hits.find(isUnstated);
      if (unstated !== undefined) return unstated.file ?? file;
      const next = hits.reduce(withChange, changed);
      if (next !== changed) decider = resultOf(sizingOf(next)) === asWritten ? undefined : (decider ?? file);
      changed = next;
    }
    if (decider !== undefined) return decider;
  }
  return undefined;
}
