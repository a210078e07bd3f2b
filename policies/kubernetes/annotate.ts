import type { Edit } from '../util/edit';
import { FIGURES, partsOf } from './injected';
import type { ListName, Requirements } from './pod';
import { formatQuantity, min, type Quantity, type Resource } from './quantity';

interface NewFigure {
  readonly list: ListName;
  readonly resource: string;
  readonly amount: Quantity;
}

/**
 * Returns the edits to a pod's annotations that give an injected container new requests or limits. The unchanged
 * quantities are written too, because setting one annotation can make the injector drop its other defaults or reuse
 * that value for them.
 */
export function annotate(block: Requirements, changes: readonly NewFigure[]): Edit[] {
  const changed = (list: ListName, resource: Resource): Quantity | undefined => {
    const amounts = changes.flatMap((each) => (each.list === list && each.resource === resource ? each.amount : []));
    return amounts.length > 0 ? amounts.reduce(min) : undefined;
  };
  return FIGURES.flatMap((figure) => {
    const [list, resource] = partsOf(figure);
    const [path, supplied] = [block.injection?.fields[figure], block.injection?.figures[figure]];
    const isAnnotated = supplied?.source === 'annotation' && supplied.amount !== undefined;
    // An unset request would default to the new limit, and a request that is set must not stay above that limit.
    const limit = list === 'requests' ? changed('limits', resource) : undefined;
    const present = supplied?.amount ?? (limit === undefined ? undefined : block[list].get(resource));
    const kept = present && min(present, limit ?? present);
    const amount = changed(list, resource) ?? (isAnnotated ? undefined : kept);
    const none = isAnnotated ? undefined : block.injection?.none;
    const value = amount === undefined ? none : formatQuantity(amount, resource);
    return path === undefined || value === undefined ? [] : { path, value };
  });
}

export function describeAnnotations(edits: readonly Edit[]): string {
  return `the pod's annotations: ${edits.map(({ path, value }) => `${String(path.at(-1))} "${value ?? ''}"`).join(', ')}`;
}
