import { toFlavorSize } from '../../platforms/catalog';
import { planFlavorEdits } from '../../sizing/edits';
import type { Sizing } from '../../sizing/sizing';
import type { OverlayChange, OverlayChain } from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import { selectChanges } from './patch-target';
import { changesSize } from './overlay-impact';
import { applyOverlayChange } from './trial';

/**
 * Finds an unrendered overlay or patch that may change the workload's flavor or its flavor annotations, and returns its
 * file. An edit that is right for the manifest as written could then be wrong after rendering.
 */
export function findResizingOverlay(
  workload: Workload,
  chains: readonly OverlayChain[],
  getSizing: (workload: Workload) => Sizing,
): string | undefined {
  const isOwn = (name: string): boolean => workload.pod?.containers.some((each) => each.name === name) === true;
  const sizing = getSizing(workload);
  const isUnstated = (change: OverlayChange): boolean =>
    changesSize(change, sizing.options.platform) ||
    (change.field === 'containers' && change.names?.every(isOwn) !== true);
  const serializeResult = (each: Sizing): string => JSON.stringify([toFlavorSize(each.flavor), planFlavorEdits(each)]);
  const asWritten = serializeResult(sizing);

  for (const chain of chains) {
    let changed = workload;
    let decider: string | undefined;
    for (const {
      source: { file },
      changes: hits,
    } of selectChanges(workload, chain)) {
      const unstated = hits.find(isUnstated);
      if (unstated !== undefined) return unstated.file ?? file;
      const next = hits.reduce(applyOverlayChange, changed);
      if (next !== changed) decider = serializeResult(getSizing(next)) === asWritten ? undefined : (decider ?? file);
      changed = next;
    }
    if (decider !== undefined) return decider;
  }
  return undefined;
}
