import { isList, isObject, getValueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { splitPointer } from '../../kustomize/patches';
import { peekKind, peekName, peekNamespace, peek, peekText } from '../fields';
import { readManifestObjects } from '../objects';
import type { Locate, RenderedObject, SourceLocation } from '../rendering';
import { patchAppliesTo, type BuildPatch, type PatchDocument } from './patches';
import type { StagedOriginal } from './staging-folder';

/** Below these keys, a line is reported only if it holds the value that was rendered. */
const SIZE_FIELDS: readonly unknown[] = ['resources', 'replicas', 'overhead'];

/**
 * Returns a function that finds the source line of a field in an object that Kustomize built. Kustomize names the
 * object's file, but no line. A field's line is that of the last patch that gives it its final value, or else that of
 * the source object. If neither has that value, only the file is given.
 */
export function createFieldLocator(
  object: JsonObject,
  stagedPath: string,
  original: StagedOriginal,
  patches: readonly BuildPatch[],
): Locate {
  const source =
    'tree' in original ? findSourceObject(object, readManifestObjects(original.tree, original.path)) : original;
  const fileLocation = 'tree' in original ? original.tree.locate(original.path) : original.locate([]);
  return (requested) => {
    if (source === undefined) return fileLocation;
    const missing = requested.findIndex((_, index) => getValueAt(object, requested.slice(0, index + 1)) == null);
    const path = missing < 0 ? requested : requested.slice(0, missing);
    if (path.length === 0) return source.locate([]);

    const rendered = getValueAt(object, path);
    const inSource = translatePath(source.value, object, path);
    const isSizeField = path.some((step) => SIZE_FIELDS.includes(step));
    if (inSource && !isSizeField && typeof rendered === 'object' && !hasResources(rendered))
      return source.locate(inSource);
    const names = [peekName(source.value), peekName(object)];
    for (const patch of patches.filter(({ scope }) => scope.has(stagedPath)).reverse()) {
      for (const text of patch.read().toReversed()) {
        const applies = patchAppliesTo(patch, text, object, names);
        const found = applies === false ? undefined : findInPatch(text, object, path);
        if (found === undefined || (inSource && !isSizeField && isObject(found.value) && !hasResources(found.value)))
          continue;
        if (applies) return text.locate(found.path);
        if (isSizeField) return fileOf(fileLocation);
      }
    }
    const mustAgree = isSizeField || typeof rendered !== 'object';
    const isRight = inSource && (!mustAgree || isSubsetOf(getValueAt(source.value, inSource), rendered));
    return isRight ? source.locate(inSource) : fileOf(fileLocation);
  };

  function fileOf(location: SourceLocation | undefined): SourceLocation | undefined {
    return 'tree' in original ? location && { file: location.file } : location;
  }
}

/** Finds the source of a built object among those of its file. Its name may have got a prefix or a suffix. */
function findSourceObject(object: JsonObject, candidates: readonly RenderedObject[]): RenderedObject | undefined {
  let found = candidates.filter(({ value }) => peekKind(value) === peekKind(object));
  const tests = [
    (value: JsonObject) => peekName(object).includes(peekName(value)),
    (value: JsonObject) => isSubsetOf(peek(value, 'spec', 'selector'), peek(object, 'spec', 'selector')),
    (value: JsonObject) => peekName(value) === peekName(object) && peekNamespace(value) === peekNamespace(object),
    (value: JsonObject) => peekName(value) === peekName(object),
  ];
  for (const test of tests) {
    const narrowed = found.filter(({ value }) => test(value));
    if (narrowed.length > 0) found = narrowed;
  }
  return found.length === 1 ? found[0] : undefined;
}

function hasResources(value: unknown): boolean {
  return peek(value, 'resources') !== undefined;
}

/** Translates a path in `rendered` into the path in `written`. A merge reorders lists, so items are matched by name. */
function translatePath(written: unknown, rendered: unknown, [step, ...rest]: Path): Path | undefined {
  if (step === undefined) return [];
  const inner = getValueAt(rendered, [step]);
  const name = peekText(inner, 'name');
  const isNamedItem = typeof step === 'number' && name !== undefined && isList(written);
  const own = isNamedItem ? written.findIndex((item) => peekText(item, 'name') === name) : step;
  const next = isObject(written) || isList(written) ? getValueAt(written, [own]) : undefined;
  const tail = next == null ? undefined : translatePath(next, inner, rest);
  return tail && [own, ...tail];
}

/** Whether everything in `written` is also in `rendered`. */
function isSubsetOf(written: unknown, rendered: unknown): boolean {
  if (isList(written))
    return isList(rendered) && written.every((item) => rendered.some((each) => isSubsetOf(item, each)));
  if (!isObject(written))
    return JSON.stringify(written ?? null).replaceAll('"', '') === JSON.stringify(rendered ?? null).replaceAll('"', '');
  return Object.entries(written).every(([key, value]) => key.startsWith('$') || isSubsetOf(value, peek(rendered, key)));
}

/** Finds where a patch gives the field the value that it has in the built object. */
function findInPatch(
  { value }: PatchDocument,
  object: JsonObject,
  path: Path,
): { path: Path; value: unknown } | undefined {
  const within = (written: unknown, at: Path, root: Path): ReturnType<typeof findInPatch> => {
    const found = translatePath(written, getValueAt(object, at), path.slice(at.length));
    const held = found && getValueAt(written, found);
    return found && isSubsetOf(held, getValueAt(object, path)) ? { path: [...root, ...found], value: held } : undefined;
  };
  if (!isList(value)) return within(value, [], []);
  for (const [index, operation] of [...value.entries()].reverse()) {
    const pointer = splitPointer(operation, 'path');
    const written = peek(operation, 'value');
    if (written === undefined || peek(operation, 'op') === 'test') continue;
    if (!pointer.every((step, at) => at >= path.length || step === '-' || step === String(path[at]))) continue;
    const found =
      pointer.length <= path.length
        ? isSubsetOf(written, getValueAt(object, path.slice(0, pointer.length))) &&
          within(written, path.slice(0, pointer.length), [index, 'value'])
        : pointer.some((step) => SIZE_FIELDS.includes(step)) &&
          isSubsetOf(written, getValueAt(object, pointer)) && { path: [index, 'value'], value: null };
    if (found) return found;
  }
  return undefined;
}
