import type { Edit } from '../util/edit';
import { isFitted } from '../platforms/platform';
import { prefixEditPaths, type Inventory } from '../workloads/inventory';
import { buildPodAnnotationEdits, type Workload } from '../workloads/workload';
import { createSizer, type SizerOptions } from './sizer';
import type { Sizing } from './sizing';
import { sizeWithEdits } from './what-if';

/** The edits that write the flavor's annotations on the workload. */
export function planFlavorEdits(sizing: Sizing): Edit[] {
  return planEditsForSizing(sizing, sizing.workload) ?? [];
}

/** The flavor edits of all workloads, with paths that start at the documents that were read. It runs no rule. */
export function planAllFlavorEdits(inventory: Inventory, options: SizerOptions): Edit[] {
  const sizeItem = createSizer(inventory, options);
  return inventory.workloads.flatMap((item) => prefixEditPaths(item, planFlavorEdits(sizeItem(item))));
}

/**
 * The edits that give `workload` the annotations that `sizing` calls for. Undefined if podfit must not edit the pod.
 */
export function planEditsForSizing(sizing: Sizing, workload: Workload): Edit[] | undefined {
  const { platform } = sizing.options;
  if (!isFitted(sizing) || sizing.apply === 'off' || sizing.hasTooManyContainers) return undefined;
  const wanted = platform.planAnnotations(sizing);
  return wanted && buildPodAnnotationEdits(workload, platform.profile.writtenKeys, wanted);
}

/** The sizing after the flavor edits are applied. Only an edit of the pin can change it. */
export function withFlavorApplied(sizing: Sizing, edits: readonly Edit[]): Sizing {
  const pinKey = sizing.options.platform.profile.pin?.key;
  return edits.some(({ path }) => path.at(-1) === pinKey) ? sizeWithEdits(sizing, edits) : sizing;
}
