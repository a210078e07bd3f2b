import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { isList, isObject } from '../../../policies/util/json';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { rootedEdits } from '../../../policies/workloads/inventory';
import { afterEdits, isCollection } from '../../manifests/editing/values';
import type { Deployed, Picture } from './picture';
import type { RenderedFix } from './rendered-fix';

/** A difference between a render and what the fixes planned. Without `object`, the whole target failed to render. */
export interface Mismatch {
  readonly target: string;
  readonly object?: Deployed;
  /** Whether the object is from the new render and has no counterpart in the old one. */
  readonly isNew?: boolean;
}

/** Compares two renders. Each object of each target must equal its old version with its own `desiredEdits` applied. */
export function mismatchesBetween(before: Picture, after: Picture, fixes: readonly RenderedFix[]): Mismatch[] {
  const editsOf = new Map<Deployed, Edit[]>();
  for (const { object, item, desiredEdits } of fixes)
    editsOf.set(object, [...(editsOf.get(object) ?? []), ...rootedEdits(item, desiredEdits)]);
  const unclaimed = groupBy(after.objects, ({ target, value }) => keyOf(target, value));
  const lost = before.objects.filter((object) => {
    const edits = editsOf.get(object);
    const wanted = edits && isCollection(object.value) ? afterEdits(object.value, edits) : object.value;
    return unclaimed.get(keyOf(object.target, wanted))?.pop() === undefined;
  });
  const failed = new Set(before.targets.flatMap(({ name, hasFailed }) => (hasFailed ? [name] : [])));
  const broken = after.targets.flatMap(({ name, hasFailed }) => (hasFailed && !failed.has(name) ? [name ?? ''] : []));
  // A target that fails loses all its objects, so they do not show which edit broke it.
  if (broken.length > 0) return broken.map((target) => ({ target }));
  return [
    ...lost.map((object) => ({ target: object.target, object })),
    ...[...unclaimed.values()].flat().map((object) => ({ target: object.target, object, isNew: true })),
  ];
}

/** Identifies a mismatch across renders, even when a chart generates random names, passwords or certificates. */
export function signatureOf({ target, object }: Mismatch): string {
  return JSON.stringify([target, object?.locate([])?.file, peekText(object?.value, 'kind')]);
}

function keyOf(target: string, value: unknown): string {
  return JSON.stringify([target, canonical(value)]);
}

/**
 * Removes differences that mean nothing: tools reorder keys and drop empty maps, and the editor may write a quantity as
 * a number.
 */
function canonical(value: unknown): unknown {
  if (isList(value)) return value.map(canonical);
  if (!isObject(value)) return typeof value === 'number' ? String(value) : (value ?? undefined);
  const entries = Object.keys(value)
    .sort()
    .map((key) => [key, canonical(value[key])])
    .filter(([, inner]) => inner !== undefined);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
