import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { isList, isObject } from '../../../policies/util/json';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { prefixEditPaths } from '../../../policies/workloads/inventory';
import { copyWithEdits, isCollection } from '../../manifests/editing/values';
import type { DeployedObject, RenderSnapshot } from './snapshot';
import type { RenderedFix } from './rendered-fix';

/** A difference between a render and what the fixes planned. Without `object`, the whole target failed to render. */
export interface RenderMismatch {
  readonly target: string;
  readonly object?: DeployedObject;
  /** Whether the object is from the new render and has no counterpart in the old one. */
  readonly isNew?: boolean;
}

/** Compares two renders. Each object of each target must equal its old version with its own `desiredEdits` applied. */
export function findMismatches(
  before: RenderSnapshot,
  after: RenderSnapshot,
  fixes: readonly RenderedFix[],
): RenderMismatch[] {
  const editsByObject = new Map<DeployedObject, Edit[]>();
  for (const { object, item, desiredEdits } of fixes)
    editsByObject.set(object, [...(editsByObject.get(object) ?? []), ...prefixEditPaths(item, desiredEdits)]);
  const unmatched = groupBy(after.objects, ({ target, value }) => makeObjectKey(target, value));
  const missing = before.objects.filter((object) => {
    const edits = editsByObject.get(object);
    const wanted = edits && isCollection(object.value) ? copyWithEdits(object.value, edits) : object.value;
    return unmatched.get(makeObjectKey(object.target, wanted))?.pop() === undefined;
  });
  const failed = new Set(before.targets.flatMap(({ name, hasFailed }) => (hasFailed ? [name] : [])));
  const broken = after.targets.flatMap(({ name, hasFailed }) => (hasFailed && !failed.has(name) ? [name ?? ''] : []));
  // A target that fails loses all its objects, so they do not show which edit broke it.
  if (broken.length > 0) return broken.map((target) => ({ target }));
  return [
    ...missing.map((object) => ({ target: object.target, object })),
    ...[...unmatched.values()].flat().map((object) => ({ target: object.target, object, isNew: true })),
  ];
}

/** Identifies a mismatch across renders, even when a chart generates random names, passwords or certificates. */
export function getMismatchSignature({ target, object }: RenderMismatch): string {
  return JSON.stringify([target, object?.locate([])?.file, peekText(object?.value, 'kind')]);
}

function makeObjectKey(target: string, value: unknown): string {
  return JSON.stringify([target, canonicalize(value)]);
}

/**
 * Removes differences that mean nothing: tools reorder keys and drop empty maps, and the editor may write a quantity as
 * a number.
 */
function canonicalize(value: unknown): unknown {
  if (isList(value)) return value.map(canonicalize);
  if (!isObject(value)) return typeof value === 'number' ? String(value) : (value ?? undefined);
  const entries = Object.keys(value)
    .sort()
    .map((key) => [key, canonicalize(value[key])])
    .filter(([, inner]) => inner !== undefined);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
