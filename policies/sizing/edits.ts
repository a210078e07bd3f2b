import type { Edit } from '../util/edit';
import { isFitted } from '../platforms/platform';
import { rootedEdits, type Inventory } from '../workloads/inventory';
import { editsOfAnnotations, type Workload } from '../workloads/workload';
import { sizerFor, type SizerOptions } from './sizer';
import type { Sizing } from './sizing';
import { sizeEdited } from './what-if';

/** The edits that write the flavor's annotations on the workload. */
export function flavorEdits(sizing: Sizing): Edit[] {
  return editsToward(sizing, sizing.workload) ?? [];
}

/** The flavor edits of all workloads, with paths that start at the documents that were read. It runs no rule. */
export function editsIn(inventory: Inventory, options: SizerOptions): Edit[] {
  const sizingOf = sizerFor(inventory, options);
  return inventory.workloads.flatMap((item) => rootedEdits(item, flavorEdits(sizingOf(item))));
}

/**
 * The edits that give `workload` the annotations that `sizing` calls for. Undefined if podfit must not edit the pod.
 */
export function editsToward(sizing: Sizing, workload: Workload): Edit[] | undefined {
  const { platform } = sizing.options;
  if (!isFitted(sizing) || sizing.apply === 'off' || sizing.hasTooManyContainers) return undefined;
  const wanted = platform.annotationsFor(sizing);
  return wanted && editsOfAnnotations(workload, platform.profile.written, wanted);
}

/** The sizing after the flavor edits are applied. Only an edit of the pin can change it. */
export function withFlavorApplied(sizing: Sizing, edits: readonly Edit[]): Sizing {
  const pinKey = sizing.options.platform.profile.pin?.key;
  return edits.some(({ path }) => path.at(-1) === pinKey) ? sizeEdited(sizing, edits) : sizing;
}
