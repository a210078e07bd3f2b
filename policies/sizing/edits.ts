import type { Edit } from '../util/edit';
import { isFitted } from '../platforms/platform';
import { prefixEditPaths, type Inventory } from '../workloads/inventory';
import { buildPodAnnotationEdits, type Workload } from '../workloads/workload';
import { createSizer, type SizerOptions } from './sizer';
import { isAutoscaledVertically } from './assumptions';
import type { Sized, Sizing } from './sizing';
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
  const wanted = planAnnotations(sizing);
  return wanted && buildPodAnnotationEdits(workload, platform.profile.writtenKeys, wanted);
}

/**
 * A pod that an autoscaler resizes gets no annotation, because each new recommendation would make that wrong. A pod
 * that must not be pinned loses the pin that podfit wrote earlier, even where only `apply: pin` writes anything.
 */
function planAnnotations(sizing: Sized): Readonly<Record<string, string | undefined>> | undefined {
  const { admitted, options } = sizing;
  const wanted = options.platform.planAnnotations(sizing);
  if (wanted) return admitted && isAutoscaledVertically(admitted) ? {} : wanted;
  return sizing.apply === options.apply
    ? undefined
    : options.platform.planAnnotations({ ...sizing, apply: options.apply }) && {};
}

/** The sizing after the flavor edits are applied. Only an edit of the pin can change it. */
export function withFlavorApplied(sizing: Sizing, edits: readonly Edit[]): Sizing {
  const pinKey = sizing.options.platform.profile.pin?.key;
  return edits.some(({ path }) => path.at(-1) === pinKey) ? sizeWithEdits(sizing, edits) : sizing;
}
