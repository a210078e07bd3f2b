import { isList, isObject, getValueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { splitPointer } from '../../kustomize/patches';
import { peekKind, peekName, peekNamespace, peek, peekText } from '../fields';
import { readManifestObjects } from '../objects';
import type { Locate, RenderedObject, SourceLocation } from '../rendering';
import { patchAppliesTo, type BuildPatch, type PatchDocument } from './patches';
import type { StagedOriginal } from './staging-folder';

/** Below these keys, a line is reported only if it holds the value that was rendered. */
const SIZE_FIELDS: readonly unknown[] = ['resources', 'replicas', 'overhead', 'values', 'valuesObject'];
const UNTRACED = 'podfit cannot tell which patch, replacement or transformer sets it';

/**
 * Returns a function that finds the source line of a field in an object that Kustomize built. Kustomize names the
 * object's file, but no line. A field's line is that of the last patch that gives it its final value, or else that of
 * the source object. If neither has that value, only the file is given. A missing field is located at the patch that
 * removed it, or else where it would be added.
 */
export function createFieldLocator(
  object: JsonObject,
  stagedPath: string,
  original: StagedOriginal,
  patches: readonly BuildPatch[],
): Locate {
  const source =
    'tree' in original ? findSourceObject(object, readManifestObjects(original.tree, original.path)) : original;
  const whole = 'tree' in original ? original.tree.locate(original.path) : original.locate([]);
  const untraced = whole && { file: whole.file, line: whole.line, skipReason: UNTRACED };
  if (source === undefined) return () => untraced;

  let relevant: { text: PatchDocument; isCertain: boolean }[] | undefined;
  /** The patches that may have been applied to the object, the last one first. */
  const listPatches = (): NonNullable<typeof relevant> =>
    (relevant ??= patches
      .filter(({ scope }) => scope.has(stagedPath))
      .flatMap((patch) => patch.read().map((text) => ({ text, is: patchAppliesTo(patch, text, object, source.value) })))
      .flatMap(({ text, is }) => (is === false ? [] : { text, isCertain: is === true }))
      .reverse());

  /** Locates a field that exists, and appends the steps of `missing` to its path. */
  const locateExisting = (path: Path, missing: Path): SourceLocation | undefined => {
    const rendered = getValueAt(object, path);
    const inSource = translatePath(source.value, object, path);
    const isSizeField = path.some((step) => SIZE_FIELDS.includes(step));
    const isStructure = (value: unknown): boolean =>
      inSource !== undefined && !isSizeField && typeof value === 'object' && !hasResources(value);
    if (inSource && isStructure(rendered)) return source.locate([...inSource, ...missing]);
    for (const { text, isCertain } of listPatches()) {
      const found = findInPatch(text, object, path);
      if (found === undefined || (found.isPart ? missing.length > 0 : isStructure(found.value))) continue;
      if (isCertain) return text.locate([...found.path, ...missing]);
      if (isSizeField) return untraced;
    }
    const mustAgree = isSizeField || typeof rendered !== 'object';
    const isRight = inSource && (!mustAgree || isSubsetOf(getValueAt(source.value, inSource), rendered));
    return isRight ? source.locate([...inSource, ...missing]) : untraced;
  };

  /** Locates a missing field that the source has. `path` is its nearest ancestor that still exists. */
  const locateRemoved = (path: Path, missing: Path): SourceLocation | undefined => {
    const certain = listPatches().flatMap(({ text, isCertain }) => (isCertain ? text : []));
    for (const text of certain) {
      const removal = findRemoval(text, object, path, missing);
      const { file = '', line } = (removal && text.locate(removal)) ?? {};
      if (line !== undefined) return { file, line, skipReason: `the patch at ${file}:${line} removes it` };
    }
    // Otherwise a patch has replaced the list or the map around it.
    const replacements = certain.flatMap((text) => {
      const found = findInPatch(text, object, path);
      return found && !found.isPart ? { text, ...found } : [];
    });
    const isExplicit = ({ text }: { text: PatchDocument }): boolean =>
      isList(text.value) || JSON.stringify(text.value).includes('"$patch":"replace"');
    const replacement = replacements.find(isExplicit) ?? replacements[0];
    return replacement ? replacement.text.locate([...replacement.path, ...missing]) : untraced;
  };

  return (requested) => {
    const firstMissing = requested.findIndex((_, index) => getValueAt(object, requested.slice(0, index + 1)) == null);
    if (firstMissing < 0) return requested.length === 0 ? source.locate([]) : locateExisting(requested, []);
    const [path, missing] = [requested.slice(0, firstMissing), requested.slice(firstMissing)];
    const inSource = translatePath(source.value, object, path);
    if (inSource && getValueAt(source.value, [...inSource, ...missing.slice(0, 1)]) != null)
      return locateRemoved(path, missing);
    // A map that several patches build has no single source, so its parent is tried.
    for (let depth = firstMissing; depth > 0; depth--) {
      const location = locateExisting(requested.slice(0, depth), requested.slice(depth));
      if (location !== untraced || location === undefined) return location;
    }
    return source.locate(requested);
  };
}

/**
 * Finds the source of a built object among those of its file. Its name may have got a prefix or a suffix, and a patch
 * may have changed its kind.
 */
function findSourceObject(object: JsonObject, candidates: readonly RenderedObject[]): RenderedObject | undefined {
  const hasPod = (value: JsonObject): boolean => peek(value, 'spec', 'template') !== undefined;
  let found = candidates.filter(
    ({ value }) => peekKind(value) === peekKind(object) || (hasPod(value) && hasPod(object)),
  );
  const tests = [
    (value: JsonObject) => peekName(object).includes(peekName(value)),
    (value: JsonObject) => peekKind(value) === peekKind(object),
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

/** A place in a patch. With `isPart`, the patch changes only something below the field that was asked for. */
interface PatchField {
  readonly path: Path;
  readonly value?: unknown;
  readonly isPart?: boolean;
}

/** Finds where a patch gives the field the value that it has in the built object. */
function findInPatch({ value }: PatchDocument, object: JsonObject, path: Path): PatchField | undefined {
  const within = (written: unknown, at: Path, root: Path): PatchField | undefined => {
    const found = translatePath(written, getValueAt(object, at), path.slice(at.length));
    const held = found && getValueAt(written, found);
    return found && isSubsetOf(held, getValueAt(object, path)) ? { path: [...root, ...found], value: held } : undefined;
  };
  if (!isList(value)) return within(value, [], []);
  for (const [index, operation] of [...value.entries()].reverse()) {
    const pointer = splitPointer(operation, 'path');
    const [op, written] = [peek(operation, 'op'), peek(operation, 'value')];
    if ((written === undefined && op !== 'remove') || op === 'test' || !overlaps(pointer, path)) continue;
    const found =
      pointer.length <= path.length
        ? isSubsetOf(written, getValueAt(object, path.slice(0, pointer.length))) &&
          within(written, path.slice(0, pointer.length), [index, 'value'])
        : pointer.some((step) => SIZE_FIELDS.includes(step)) &&
          isSubsetOf(written, getValueAt(object, pointer)) && { path: [index, 'value'], isPart: true };
    if (found) return found;
  }
  return undefined;
}

/** Finds where a patch deletes the first step of `missing` from the map at `path`. */
function findRemoval({ value }: PatchDocument, object: JsonObject, path: Path, [step = '']: Path): Path | undefined {
  if (isList(value)) {
    const index = value.findLastIndex((operation) => {
      const pointer = splitPointer(operation, peek(operation, 'op') === 'move' ? 'from' : 'path');
      const deletes = peek(operation, 'value') == null && peek(operation, 'op') !== 'copy';
      return deletes && pointer.length === path.length + 1 && overlaps(pointer, [...path, step]);
    });
    return index < 0 ? undefined : [index];
  }
  const parent = translatePath(value, object, path);
  const written = parent && getValueAt(value, [...parent, step]);
  return parent && (written === null || peek(written, '$patch') !== undefined) ? [...parent, step] : undefined;
}

/** Whether a JSON pointer leads to the path, or through it. */
function overlaps(pointer: readonly string[], path: Path): boolean {
  return pointer.every((step, at) => at >= path.length || step === '-' || step === String(path[at]));
}
