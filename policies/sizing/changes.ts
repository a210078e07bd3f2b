import type { Edit } from '../util/edit';
import { annotate } from '../kubernetes/annotate';
import { fieldOf, figurePath, type Container, type Requirements } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { Change } from '../platforms/platform';

export type { Change };

/** Whether the manifest contains the container or pod-level block. An injected container is not in it. */
export function isListed(block: Requirements & Partial<Container>): boolean {
  return block.isInjected !== true;
}

/** Whether the manifest can set the block's requests and limits, directly or through an injector's annotations. */
export function isSettable(block: Requirements): boolean {
  return isListed(block) || fieldOf(block, 'requests', 'cpu') !== undefined;
}

/** Turns new requests and limits into edits of the manifest. An injected container's become annotations. */
export function editsOf(changes: readonly Change[]): Edit[] {
  const own = changes
    .filter(({ block }) => isListed(block))
    .map(({ block, list, resource, amount }) => ({
      path: figurePath(block, list, resource),
      value: formatQuantity(amount, resource),
    }));
  return [...own, ...annotationEdits(changes)];
}

/**
 * The containers of one injection share its annotations, so they all get the lowest value that any of them is given.
 */
export function annotationEdits(changes: readonly Change[]): Edit[] {
  const injected = changes.filter(({ block }) => !isListed(block));
  if (injected.length === 0) return [];
  return injected.flatMap(({ block }, index) => {
    const shared = injected.filter((change) => change.block.injection === block.injection);
    return shared[0] === injected[index] ? annotate(block, shared) : [];
  });
}
