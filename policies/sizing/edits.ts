import type { Edit } from '../util/edit';
import { isFitted } from '../platforms/platform';
import { rootedEdits, type Inventory } from '../workloads/inventory';
import { editsOfAnnotations, type Workload } from '../workloads/workload';
import { sizerFor, type SizerOptions } from './sizer';
import type { Sizing } from './sizing';
import { sizeEdited } from './what-if';

/** From the workload as written to the workload with its flavor applied. */
export function flavorEdits(sizing: Sizing): Edit[] {
  return editsToward(sizing, sizing.workload) ?? [];
}

/** What applying the flavors changes, with paths from the values read. It runs no rule. */
export function editsIn(inventory: Inventory, options: SizerOptions): Edit[] {
  const sizingOf = sizerFor(inventory, options);
  return inventory.workloads.flatMap((item) => rootedEdits(item, flavorEdits(sizingOf(item))));
}

/** What brings a workload's annotations to those that a sizing calls for. Undefined where the pod is left alone. */
export function editsToward(sizing: Sizing, workload: Workload): Edit[] | undefined {
  const { platform } = sizing.options;
  if (!isFitted(sizing) || sizing.apply === 'off' || sizing.hasTooManyContainers) return undefined;
  const wanted = platform.annotationsFor(sizing);
  return wanted && editsOfAnnotations(workload, platform.profile.written, wanted);
}

/** The sizing once the flavor's edits are made. Of those, only a pin changes it. */
export function withFlavorApplied(sizing: Sizing, edits: readonly Edit[]): Sizing {
  const pinKey = sizing.options.platform.profile.pin?.key;
  return edits.some(({ path }) => path.at(-1) === pinKey) ? sizeEdited(sizing, edits) : sizing;
}
