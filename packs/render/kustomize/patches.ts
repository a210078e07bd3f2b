import { InputError } from '../../../policies/util/input-error';
import { isList, type JsonObject } from '../../../policies/util/json';
import { matchPattern } from '../../../policies/workloads/unrendered';
import type { ManifestDocument } from '../../manifests/document';
import { readDocuments } from '../../manifests/documents';
import { findPatches, type KustomizeSelector, type PatchEntry } from '../../kustomize/patches';
import { isRemoteReference } from '../../kustomize/references';
import { peekKind, peekMap, peekName, peekText } from '../fields';
import { createEmbeddedLocator, createLocator } from '../objects';
import type { Locate } from '../rendering';
import type { KustomizeConfig } from './config';

/** One YAML document of a patch: a strategic merge patch, or a list of JSON Patch operations. */
export interface PatchDocument {
  readonly value: unknown;
  readonly locate: Locate;
}

/** A patch of a build, kept in order to find the line that set a field. It is read only when a line is asked for. */
export interface BuildPatch {
  /** The staged paths of the resources that the patch can apply to. */
  readonly scope: ReadonlySet<string>;
  readonly target: KustomizeSelector | undefined;
  readonly read: () => PatchDocument[];
}

export function listBuildPatches(config: KustomizeConfig, scope: ReadonlySet<string>): BuildPatch[] {
  return findPatches(config.value).map((entry) => {
    let texts: PatchDocument[] | undefined;
    return { scope, target: entry.target, read: () => (texts ??= readPatch(config, entry)) };
  });
}

function readPatch({ tree, folder, locate }: KustomizeConfig, { field, text, isInline }: PatchEntry): PatchDocument[] {
  const isParsed = (document: ManifestDocument | InputError): document is ManifestDocument =>
    !(document instanceof InputError);
  if (!isInline) {
    if (isRemoteReference(folder, text)) return [];
    const file = tree.resolve(folder, text);
    return tree
      .documents(file)
      .filter(isParsed)
      .map((document) => ({ value: document.value, locate: createLocator(tree, file, document) }));
  }
  const locateInText = createEmbeddedLocator(tree, locate(field));
  return [...readDocuments(text)].filter(isParsed).map(({ value }) => ({ value, locate: locateInText }));
}

/**
 * Whether Kustomize applied the patch to the object. Returns undefined for a target that podfit does not evaluate.
 * When the patch was applied, the object may still have had the kind and the name of its `source`.
 */
export function patchAppliesTo(
  { target }: BuildPatch,
  { value }: PatchDocument,
  object: JsonObject,
  source: JsonObject,
): boolean | undefined {
  const [kinds, names] = [[source, object].map(peekKind), [source, object].map(peekName)];
  if (target === undefined) return !isList(value) && kinds.includes(peekKind(value)) && names.includes(peekName(value));
  const metadata = peekMap(object, 'metadata');
  return allHold([
    matchesAny(target.kind, kinds),
    matchesAny(target.name, names),
    // The object may have been in another namespace when the patch was applied.
    matchesAny(target.namespace, [peekText(metadata, 'namespace') ?? 'default']) || undefined,
    matchesTerms(target.labels, peekMap(metadata, 'labels')),
    matchesTerms(target.annotations, peekMap(metadata, 'annotations')),
  ]);
}

/** All must hold. The result is unknown if none fails and one is unknown. */
function allHold(results: readonly (boolean | undefined)[]): boolean | undefined {
  return results.includes(false) ? false : results.includes(undefined) ? undefined : true;
}

function matchesAny(pattern: string | undefined, names: readonly string[]): boolean | undefined {
  const results = names.map((name) => matchPattern(pattern, name));
  return results.includes(true) || (results.includes(undefined) ? undefined : false);
}

function matchesTerms(terms: KustomizeSelector['labels'], labels: JsonObject): boolean | undefined {
  return allHold(terms.map((term) => term && (labels[term.key] === term.value) !== term.isNegated));
}
