import type { Edit } from '../util/edit';
import { QUANTITY_KEYS, splitQuantityKey } from './injected';
import type { ListName, ResourceBlock } from './pod';
import { formatQuantity, min, type Quantity, type ResourceName } from './quantity';

interface NewQuantity {
  readonly list: ListName;
  readonly resource: string;
  readonly amount: Quantity;
}

/**
 * Returns the edits to a pod's annotations that give an injected container new requests or limits. The unchanged
 * quantities are written too, because setting one annotation can make the injector drop its other defaults or reuse
 * that value for them.
 */
export function buildAnnotationEdits(block: ResourceBlock, changes: readonly NewQuantity[]): Edit[] {
  const changed = (list: ListName, resource: ResourceName): Quantity | undefined => {
    const amounts = changes.flatMap((each) => (each.list === list && each.resource === resource ? each.amount : []));
    return amounts.length > 0 ? amounts.reduce(min) : undefined;
  };
  return QUANTITY_KEYS.flatMap((key) => {
    const [list, resource] = splitQuantityKey(key);
    const [path, supplied] = [block.injection?.fields[key], block.injection?.figures[key]];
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
