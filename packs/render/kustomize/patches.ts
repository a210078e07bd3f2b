import { InputError } from '../../../policies/util/input-error';
import { isList, type JsonObject } from '../../../policies/util/json';
import { matchPattern } from '../../../policies/workloads/unrendered';
import type { Document } from '../../manifests/document';
import { readDocuments } from '../../manifests/documents';
import { findPatches, type KustomizeSelector, type PatchEntry } from '../../kustomize/patches';
import { isRemoteReference } from '../../kustomize/references';
import { kindOf, mapAt, nameOf, peekText } from '../fields';
import { locateIn } from '../objects';
import type { Locate, Spot } from '../rendering';
import type { Recipe } from './recipe';

/** One YAML document of a patch: a strategic merge patch, or a list of JSON Patch operations. */
export interface PatchText {
  readonly value: unknown;
  readonly locate: Locate;
}

/** A patch of a build, kept in order to find the line that set a field. It is read only when a line is asked for. */
export interface Patch {
  /** The staged paths of the resources that the patch can apply to. */
  readonly scope: ReadonlySet<string>;
  readonly target: KustomizeSelector | undefined;
  readonly read: () => PatchText[];
}

export function patchesIn(recipe: Recipe, scope: ReadonlySet<string>): Patch[] {
  return findPatches(recipe.value).map((entry) => {
    let texts: PatchText[] | undefined;
    return { scope, target: entry.target, read: () => (texts ??= readPatch(recipe, entry)) };
  });
}

function readPatch({ tree, folder, locate }: Recipe, { field, text, isInline }: PatchEntry): PatchText[] {
  const isSound = (document: Document | InputError): document is Document => !(document instanceof InputError);
  if (!isInline) {
    if (isRemoteReference(folder, text)) return [];
    const file = tree.resolve(folder, text);
    return tree
      .documents(file)
      .filter(isSound)
      .map((document) => ({ value: document.value, locate: locateIn(tree, file, document) }));
  }
  const key = locate(field);
  return [...readDocuments(text)].filter(isSound).map(({ value, lineOf }) => ({
    value,
    locate: (path): Spot | undefined => {
      if (key?.line === undefined) return key;
      // Only in a literal block (`|`) does each line of the patch have its own line in the file.
      const isLiteral = /\|[-+\d]*\s*(?:#.*)?$/.test(tree.textAt(key).split('\n')[key.line - 1] ?? '');
      return { file: key.file, line: key.line + (isLiteral ? lineOf(path) : 0) };
    },
  }));
}

/**
 * Whether Kustomize applied the patch to the object. Returns undefined for a target that podfit does not evaluate.
 * `names` are the names that the object may have had when the patch was applied.
 */
export function reaches(
  { target }: Patch,
  { value }: PatchText,
  object: JsonObject,
  names: readonly string[],
): boolean | undefined {
  if (target === undefined) return !isList(value) && kindOf(value) === kindOf(object) && names.includes(nameOf(value));
  const metadata = mapAt(object, 'metadata');
  return combine([
    matchesAny(target.kind, [kindOf(object)]),
    matchesAny(target.name, names),
    // The object may have been in another namespace when the patch was applied.
    matchesAny(target.namespace, [peekText(metadata, 'namespace') ?? 'default']) || undefined,
    matchesTerms(target.labels, mapAt(metadata, 'labels')),
    matchesTerms(target.annotations, mapAt(metadata, 'annotations')),
  ]);
}

/** All must hold. The result is unknown if none fails and one is unknown. */
function combine(results: readonly (boolean | undefined)[]): boolean | undefined {
  return results.includes(false) ? false : results.includes(undefined) ? undefined : true;
}

function matchesAny(pattern: string | undefined, names: readonly string[]): boolean | undefined {
  const results = names.map((name) => matchPattern(pattern, name));
  return results.includes(true) || (results.includes(undefined) ? undefined : false);
}

function matchesTerms(terms: KustomizeSelector['labels'], labels: JsonObject): boolean | undefined {
  return combine(terms.map((term) => term && (labels[term.key] === term.value) !== term.isNegated));
}
