import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { isList, isObject } from '../../../policies/util/json';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { rootedEdits } from '../../../policies/workloads/inventory';
import { afterEdits, isCollection } from '../../manifests/editing/values';
import type { Deployed, Picture } from './picture';
import type { Wish } from './proposals';

/** Where a render is not what the edits should have made of it. With no object, the target no longer renders. */
export interface Mismatch {
  readonly target: string;
  readonly object?: Deployed;
  /** The object is one of the new render, that the old one has nothing like. */
  readonly isNew?: boolean;
}

/** Each object of each target must be its old self with its own wishes granted, and nothing else. */
export function mismatchesBetween(before: Picture, after: Picture, wishes: readonly Wish[]): Mismatch[] {
  const editsOf = new Map<Deployed, Edit[]>();
  for (const { object, item, edits } of wishes)
    editsOf.set(object, [...(editsOf.get(object) ?? []), ...rootedEdits(item, edits)]);
  const unclaimed = groupBy(after.objects, ({ target, value }) => keyOf(target, value));
  const lost = before.objects.filter((object) => {
    const edits = editsOf.get(object);
    const wanted = edits && isCollection(object.value) ? afterEdits(object.value, edits) : object.value;
    return unclaimed.get(keyOf(object.target, wanted))?.pop() === undefined;
  });
  const failed = new Set(before.targets.flatMap(({ name, hasFailed }) => (hasFailed ? [name] : [])));
  const broken = after.targets.flatMap(({ name, hasFailed }) => (hasFailed && !failed.has(name) ? [name ?? ''] : []));
  // All the objects of such a target are gone, whichever edit broke it.
  if (broken.length > 0) return broken.map((target) => ({ target }));
  return [
    ...lost.map((object) => ({ target: object.target, object })),
    ...[...unclaimed.values()].flat().map((object) => ({ target: object.target, object, isNew: true })),
  ];
}

/** Stays the same where a chart draws names, passwords or certificates at random. */
export function signatureOf({ target, object }: Mismatch): string {
  return JSON.stringify([target, object?.locate([])?.file, peekText(object?.value, 'kind')]);
}

function keyOf(target: string, value: unknown): string {
  return JSON.stringify([target, canonical(value)]);
}

/** Tools reorder keys and drop empty maps, and the editor writes a quantity as a number where its neighbours are. */
function canonical(value: unknown): unknown {
  if (isList(value)) return value.map(canonical);
  if (!isObject(value)) return typeof value === 'number' ? String(value) : (value ?? undefined);
  const entries = Object.keys(value)
    .sort()
    .map((key) => [key, canonical(value[key])])
    .filter(([, inner]) => inner !== undefined);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
