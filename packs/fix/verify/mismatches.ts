import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { isList, isObject } from '../../../policies/util/json';
import { formatPath, type Path } from '../../../policies/util/path';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { prefixEditPaths } from '../../../policies/workloads/inventory';
import { copyWithEdits, isCollection } from '../../manifests/editing/values';
import { getDefinitionKey } from './locate-edits';
import type { DeployedObject, RenderSnapshot } from './snapshot';
import type { RenderedFix } from './rendered-fix';

/** A difference between a render and what the fixes planned. Without `object`, the whole target failed to render. */
export interface RenderMismatch {
  readonly target: string;
  readonly object?: DeployedObject;
  /** Whether the object is from the new render and has no counterpart in the old one. */
  readonly isNew?: boolean;
}

/** For each target, file and kind, the paths at which a chart writes something else in every render. */
export type RandomFields = ReadonlyMap<string, ReadonlySet<string>>;

/** Compares two renders. Each object of each target must equal its old version with its own `desiredEdits` applied. */
export function findMismatches(
  before: RenderSnapshot,
  after: RenderSnapshot,
  fixes: readonly RenderedFix[],
  random?: RandomFields,
): RenderMismatch[] {
  const editsByObject = new Map<DeployedObject, Edit[]>();
  for (const { object, item, desiredEdits } of fixes)
    editsByObject.set(object, [...(editsByObject.get(object) ?? []), ...prefixEditPaths(item, desiredEdits)]);
  const makeKey = (object: DeployedObject, value = object.value): string =>
    JSON.stringify([object.target, canonicalize(value, random?.size ? random.get(getOriginKey(object)) : undefined)]);
  const unmatched = groupBy(after.objects, (object) => makeKey(object));
  const missing = before.objects.filter((object) => {
    const edits = editsByObject.get(object);
    const wanted = edits && isCollection(object.value) ? copyWithEdits(object.value, edits) : object.value;
    return unmatched.get(makeKey(object, wanted))?.pop() === undefined;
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

/** Compares two renders of the same files. They differ in a chart's random names, passwords and certificates. */
export function findRandomFields(first: RenderSnapshot, second: RenderSnapshot): RandomFields {
  const listTemplated = ({ objects }: RenderSnapshot): DeployedObject[] =>
    objects.filter((object) => getDefinitionKey(object) === undefined);
  const others = groupBy(listTemplated(second), getOriginKey);
  const random = new Map<string, Set<string>>();
  for (const object of listTemplated(first)) {
    const key = getOriginKey(object);
    const paths = listDifferences(object.value, others.get(key)?.shift()?.value, []);
    if (paths.length > 0) random.set(key, new Set([...(random.get(key) ?? []), ...paths.map(formatPath)]));
  }
  return random;
}

/** A list other than of containers differs as a whole, since its order may be what is random. */
function listDifferences(a: unknown, b: unknown, path: Path): Path[] {
  if (JSON.stringify(a) === JSON.stringify(b)) return [];
  if (isList(a) && isList(b) && /containers$/i.test(String(path.at(-1))))
    return a.flatMap((item, index) => listDifferences(item, b[index], [...path, index]));
  if (!isObject(a) || !isObject(b) || Object.keys(a).some((key) => !(key in b))) return [path];
  return Object.keys(a).flatMap((key) => listDifferences(a[key], b[key], [...path, key]));
}

/** Identifies an object across renders without its name, which may be random. */
function getOriginKey({ target, locate, value }: DeployedObject): string {
  return JSON.stringify([target, locate([])?.file, peekText(value, 'kind')]);
}

/**
 * Removes differences that mean nothing: tools reorder keys and drop empty maps, and the editor may write a quantity as
 * a number, or 500m as 0.5. The fields in `ignored` are left out too.
 */
function canonicalize(value: unknown, ignored?: ReadonlySet<string>, path: Path = []): unknown {
  if (ignored?.has(formatPath(path))) return undefined;
  const visit = (inner: unknown, step: string | number): unknown =>
    canonicalize(inner, ignored, ignored ? [...path, step] : [step]);
  if (isList(value)) return value.map(visit);
  if (path.at(-1) === 'cpu' && typeof value === 'string' && /^\d+m$/.test(value)) return String(parseInt(value) / 1000);
  if (!isObject(value)) return typeof value === 'number' ? String(value) : (value ?? undefined);
  const entries = Object.keys(value)
    .sort()
    .map((key) => [key, visit(value[key], key)])
    .filter(([, inner]) => inner !== undefined);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
