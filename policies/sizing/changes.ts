import type { Edit } from '../util/edit';
import { annotate } from '../kubernetes/annotate';
import { fieldOf, figurePath, type Container, type Requirements } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { Change } from '../platforms/platform';

export type { Change };

/** Whether the block itself is in the manifest. */
export function isListed(block: Requirements & Partial<Container>): boolean {
  return block.isInjected !== true;
}

/** Whether the manifest can set its figures, in the block or by an injector's annotations. */
export function isSettable(block: Requirements): boolean {
  return isListed(block) || fieldOf(block, 'requests', 'cpu') !== undefined;
}

export function editsOf(changes: readonly Change[]): Edit[] {
  const own: Edit[] = [];
  for (const { block, list, resource, amount } of changes)
    if (isListed(block)) own.push({ path: figurePath(block, list, resource), value: formatQuantity(amount, resource) });
  return own.concat(annotationEdits(changes));
}

/** The containers of one injection share its annotations, and so get the least that any is given. */
export function annotationEdits(changes: readonly Change[]): Edit[] {
  const injected = changes.filter(({ block }) => !isListed(block));
  if (injected.length === 0) return [];
  return injected.flatMap(({ block }, index) => {
    const shared = injected.filter((change) => change.block.injection === block.injection);
    return shared[0] === injected[index] ? annotate(block, shared) : [];
  });
}
