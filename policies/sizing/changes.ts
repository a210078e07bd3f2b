import type { Edit } from '../util/edit';
import { buildAnnotationEdits } from '../kubernetes/annotation-edits';
import { getAnnotationPath, getQuantityPath, type Container, type ResourceBlock } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { QuantityChange } from '../platforms/platform';

export type { QuantityChange };

/** Whether the manifest contains the container or pod-level block. An injected container is not in it. */
export function isInManifest(block: ResourceBlock & Partial<Container>): boolean {
  return block.isInjected !== true;
}

/** Whether the manifest can set the block's requests and limits, directly or through an injector's annotations. */
export function isSettable(block: ResourceBlock): boolean {
  return isInManifest(block) || getAnnotationPath(block, 'requests', 'cpu') !== undefined;
}

/** Turns new requests and limits into edits of the manifest. An injected container's become annotations. */
export function changesToEdits(changes: readonly QuantityChange[]): Edit[] {
  const own = changes
    .filter(({ block }) => isInManifest(block))
    .map(({ block, list, resource, amount }) => ({
      path: getQuantityPath(block, list, resource),
      value: formatQuantity(amount, resource),
    }));
  return [...own, ...changesToAnnotationEdits(changes)];
}

/**
 * The containers of one injection share its annotations, so they all get the lowest value that any of them is given.
 */
export function changesToAnnotationEdits(changes: readonly QuantityChange[]): Edit[] {
  const injected = changes.filter(({ block }) => !isInManifest(block));
  if (injected.length === 0) return [];
  return injected.flatMap(({ block }, index) => {
    const shared = injected.filter((change) => change.block.injection === block.injection);
    return shared[0] === injected[index] ? buildAnnotationEdits(block, shared) : [];
  });
}
