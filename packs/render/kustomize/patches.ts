import { InputError } from '../../../policies/util/input-error';
import { isList, type JsonObject } from '../../../policies/util/json';
import type { Path } from '../../../policies/util/path';
import type { Document } from '../../manifests/document';
import { readDocuments } from '../../manifests/documents';
import { PATCH_LISTS } from '../../kustomize/kustomization';
import { kindOf, listAt, mapAt, nameOf, peek, peekText } from '../fields';
import { locateIn } from '../objects';
import { isRemote } from '../remote/addresses';
import type { Locate, Spot } from '../rendering';
import type { Recipe } from './recipe';

/** A strategic merge, or a list of JSON operations. */
export interface PatchText {
  readonly value: unknown;
  readonly locate: Locate;
}

export interface Patch {
  /** The places on the stage of the resources that it can reach. */
  readonly scope: ReadonlySet<string>;
  readonly target: unknown;
  readonly read: () => PatchText[];
}

export function patchesIn(recipe: Recipe, scope: ReadonlySet<string>): Patch[] {
  return PATCH_LISTS.flatMap((list) =>
    listAt(recipe.value, list).map((entry, index) => {
      let texts: PatchText[] | undefined;
      return { scope, target: peek(entry, 'target'), read: () => (texts ??= readPatch(recipe, entry, [list, index])) };
    }),
  );
}

function readPatch({ tree, folder, locate }: Recipe, entry: unknown, field: Path): PatchText[] {
  const isSound = (document: Document | InputError): document is Document => !(document instanceof InputError);
  const text = peekText(entry) ?? peekText(entry, 'path') ?? peekText(entry, 'patch') ?? '';
  if (isRemote(text)) return [];
  if (peekText(entry, 'patch') !== text && !/\n|^\s*\{/.test(text)) {
    const file = tree.resolve(folder, text);
    return tree
      .documents(file)
      .filter(isSound)
      .map((document) => ({ value: document.value, locate: locateIn(tree, file, document) }));
  }
  const key = locate(typeof entry === 'string' ? field : [...field, 'patch']);
  return [...readDocuments(text)].filter(isSound).map(({ value, lineOf }) => ({
    value,
    locate: (path): Spot | undefined => {
      if (key?.line === undefined) return key;
      // Only a literal block has the lines of its text.
      const isLiteral = /\|[-+\d]*\s*(?:#.*)?$/.test(tree.textAt(key).split('\n')[key.line - 1] ?? '');
      return { file: key.file, line: key.line + (isLiteral ? lineOf(path) : 0) };
    },
  }));
}

/** Undefined where that takes more of Kustomize than podfit will repeat. `names` are those it may have had by then. */
export function reaches(
  { target }: Patch,
  { value }: PatchText,
  object: JsonObject,
  names: readonly string[],
): boolean | undefined {
  if (target == null) return !isList(value) && kindOf(value) === kindOf(object) && names.includes(nameOf(value));
  const metadata = mapAt(object, 'metadata');
  const verdicts = [
    matches(peekText(target, 'kind'), [kindOf(object)]),
    matches(peekText(target, 'name'), names),
    matches(peekText(target, 'namespace'), [peekText(metadata, 'namespace') ?? 'default']) || undefined,
    selects(peekText(target, 'labelSelector'), mapAt(metadata, 'labels')),
    selects(peekText(target, 'annotationSelector'), mapAt(metadata, 'annotations')),
  ];
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}

function matches(pattern: string | undefined, names: readonly string[]): boolean | undefined {
  if (pattern === undefined) return true;
  // A stranger's pattern could run for ever.
  const isTame = /^(?:[\w.|-]|\.[*+]|\([\w.|-]*\))+$/.test(pattern) && pattern.split(/[*+(]/).length < 5;
  return isTame ? names.some((name) => new RegExp(`^(?:${pattern})$`).test(name)) : undefined;
}

function selects(selector: string | undefined, labels: JsonObject): boolean | undefined {
  const terms = (selector?.split(',') ?? []).map((term) => /^\s*([\w./-]+)\s*(==?|!=)\s*([\w.-]*)\s*$/.exec(term));
  if (terms.includes(null)) return undefined;
  return terms.every((term) => (labels[term?.[1] ?? ''] === term?.[3]) !== (term?.[2] === '!='));
}
