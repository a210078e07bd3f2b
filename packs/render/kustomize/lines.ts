import { isList, isObject, valueAt, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import { splitPointer } from '../../kustomize/patches';
import { kindOf, nameOf, namespaceOf, peek, peekText } from '../fields';
import { readObjects } from '../objects';
import type { Locate, RenderedObject, Spot } from '../rendering';
import { reaches, type Patch, type PatchText } from './patches';
import type { Original } from './stage';

/** Below these keys, a line is reported only if it holds the value that was rendered. */
const FIGURES: readonly unknown[] = ['resources', 'replicas', 'overhead'];

/**
 * Returns a function that finds the source line of a field in an object that Kustomize built. Kustomize names the
 * object's file, but no line. A field's line is that of the last patch that gives it its final value, or else that of
 * the source object. If neither has that value, only the file is given.
 */
export function locator(object: JsonObject, place: string, original: Original, patches: readonly Patch[]): Locate {
  const source = 'tree' in original ? sourceOf(object, readObjects(original.tree, original.path)) : original;
  const whole = 'tree' in original ? original.tree.spotOf(original.path) : original.locate([]);
  return (asked) => {
    if (source === undefined) return whole;
    const missing = asked.findIndex((_, index) => valueAt(object, asked.slice(0, index + 1)) == null);
    const path = missing < 0 ? asked : asked.slice(0, missing);
    if (path.length === 0) return source.locate([]);

    const rendered = valueAt(object, path);
    const inSource = follow(source.value, object, path);
    const isFigure = path.some((step) => FIGURES.includes(step));
    if (inSource && !isFigure && typeof rendered === 'object' && !holdsFigures(rendered))
      return source.locate(inSource);
    const names = [nameOf(source.value), nameOf(object)];
    for (const patch of patches.filter(({ scope }) => scope.has(place)).reverse()) {
      for (const text of patch.read().toReversed()) {
        const verdict = reaches(patch, text, object, names);
        const found = verdict === false ? undefined : findIn(text, object, path);
        if (found === undefined || (inSource && !isFigure && isObject(found.value) && !holdsFigures(found.value)))
          continue;
        if (verdict) return text.locate(found.path);
        if (isFigure) return fileOf(whole);
      }
    }
    const mustAgree = isFigure || typeof rendered !== 'object';
    const isRight = inSource && (!mustAgree || agrees(valueAt(source.value, inSource), rendered));
    return isRight ? source.locate(inSource) : fileOf(whole);
  };

  function fileOf(spot: Spot | undefined): Spot | undefined {
    return 'tree' in original ? spot && { file: spot.file } : spot;
  }
}

/** Finds the source of a built object among those of its file. Its name may have got a prefix or a suffix. */
function sourceOf(object: JsonObject, candidates: readonly RenderedObject[]): RenderedObject | undefined {
  let found = candidates.filter(({ value }) => kindOf(value) === kindOf(object));
  const tests = [
    (value: JsonObject) => nameOf(object).includes(nameOf(value)),
    (value: JsonObject) => agrees(peek(value, 'spec', 'selector'), peek(object, 'spec', 'selector')),
    (value: JsonObject) => nameOf(value) === nameOf(object) && namespaceOf(value) === namespaceOf(object),
    (value: JsonObject) => nameOf(value) === nameOf(object),
  ];
  for (const test of tests) {
    const narrowed = found.filter(({ value }) => test(value));
    if (narrowed.length > 0) found = narrowed;
  }
  return found.length === 1 ? found[0] : undefined;
}

function holdsFigures(value: unknown): boolean {
  return peek(value, 'resources') !== undefined;
}

/** Translates a path in `rendered` into the path in `written`. A merge reorders lists, so items are matched by name. */
function follow(written: unknown, rendered: unknown, [step, ...rest]: Path): Path | undefined {
  if (step === undefined) return [];
  const inner = valueAt(rendered, [step]);
  const name = peekText(inner, 'name');
  const isNamedItem = typeof step === 'number' && name !== undefined && isList(written);
  const own = isNamedItem ? written.findIndex((item) => peekText(item, 'name') === name) : step;
  const next = isObject(written) || isList(written) ? valueAt(written, [own]) : undefined;
  const tail = next == null ? undefined : follow(next, inner, rest);
  return tail && [own, ...tail];
}

/** Whether everything in `written` is also in `rendered`. */
function agrees(written: unknown, rendered: unknown): boolean {
  if (isList(written)) return isList(rendered) && written.every((item) => rendered.some((each) => agrees(item, each)));
  if (!isObject(written))
    return JSON.stringify(written ?? null).replaceAll('"', '') === JSON.stringify(rendered ?? null).replaceAll('"', '');
  return Object.entries(written).every(([key, value]) => key.startsWith('$') || agrees(value, peek(rendered, key)));
}

/** Finds where a patch gives the field the value that it has in the built object. */
function findIn({ value }: PatchText, object: JsonObject, path: Path): { path: Path; value: unknown } | undefined {
  const within = (written: unknown, at: Path, root: Path): ReturnType<typeof findIn> => {
    const found = follow(written, valueAt(object, at), path.slice(at.length));
    const held = found && valueAt(written, found);
    return found && agrees(held, valueAt(object, path)) ? { path: [...root, ...found], value: held } : undefined;
  };
  if (!isList(value)) return within(value, [], []);
  for (const [index, operation] of [...value.entries()].reverse()) {
    const pointer = splitPointer(operation, 'path');
    const written = peek(operation, 'value');
    if (written === undefined || peek(operation, 'op') === 'test') continue;
    if (!pointer.every((step, at) => at >= path.length || step === '-' || step === String(path[at]))) continue;
    const found =
      pointer.length <= path.length
        ? agrees(written, valueAt(object, path.slice(0, pointer.length))) &&
          within(written, path.slice(0, pointer.length), [index, 'value'])
        : pointer.some((step) => FIGURES.includes(step)) &&
          agrees(written, valueAt(object, pointer)) && { path: [index, 'value'], value: null };
    if (found) return found;
  }
  return undefined;
}
