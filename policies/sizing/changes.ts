import type { Edit } from '../basics/edit';
import { FIGURES, partsOf } from '../kubernetes/injected';
import { fieldOf, figurePath, type Container, type ListName, type Requirements } from '../kubernetes/pod';
import { formatQuantity, min, type Quantity, type Resource } from '../kubernetes/quantity';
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
  const own = changes
    .filter(({ block }) => isListed(block))
    .map(({ block, list, resource, amount }) => ({
      path: figurePath(block, list, resource),
      value: formatQuantity(amount, resource),
    }));
  return [...own, ...annotationEdits(changes)];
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

/** One annotation can take away the injector's other figures, or stand for them too. So those are stated as well. */
function annotate(block: Requirements, changes: readonly Change[]): Edit[] {
  const changed = (list: ListName, resource: Resource): Quantity | undefined => {
    const amounts = changes.flatMap((each) => (each.list === list && each.resource === resource ? each.amount : []));
    return amounts.length > 0 ? amounts.reduce(min) : undefined;
  };
  return FIGURES.flatMap((figure) => {
    const [list, resource] = partsOf(figure);
    const [path, supplied] = [block.injection?.fields[figure], block.injection?.figures[figure]];
    const isAnnotated = supplied?.source === 'annotation' && supplied.amount !== undefined;
    const wouldFollowLimit = list === 'requests' && changed('limits', resource) !== undefined;
    const kept = supplied?.amount ?? (wouldFollowLimit ? block[list].get(resource) : undefined);
    const amount = changed(list, resource) ?? (isAnnotated ? undefined : kept);
    const none = isAnnotated ? undefined : block.injection?.none;
    const value = amount === undefined ? none : formatQuantity(amount, resource);
    return path === undefined || value === undefined ? [] : { path, value };
  });
}
