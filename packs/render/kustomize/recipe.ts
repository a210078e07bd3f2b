import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { normalizeFields, toWrittenPath } from '../../kustomize/fields';
import { findKustomizationFile } from '../../kustomize/file';
import { listAt, textsAt } from '../fields';
import { locateIn } from '../objects';
import { RenderError, type Locate, type Rendering } from '../rendering';
import type { Tree } from '../tree';

/** A kustomization or a plugin's configuration, with the folder that its paths are relative to. */
export interface Recipe {
  readonly tree: Tree;
  readonly folder: string;
  readonly value: JsonObject;
  readonly locate: Locate;
}

/** Reads the folder's kustomization, if it has one, and records the file as used by the render. */
export function readRecipe(tree: Tree, folder: string, into: Rendering): Recipe | undefined {
  const name = findKustomizationFile(folder);
  if (name === undefined) return undefined;
  const file = tree.resolve(folder, name);
  tree.use(file, into);
  const document = tree.document(file);
  const value = document?.value ?? {};
  if (!isObject(value)) throw new RenderError('A kustomization must be a map.', tree.spotOf(file));
  const locateWritten: Locate = document ? locateIn(tree, file, document) : () => tree.spotOf(file);
  const locate: Locate = (path) => locateWritten(toWrittenPath(value, path));
  return { tree, folder, value: normalizeFields(value, 'kustomization'), locate };
}

/** Edits a kustomization as Argo CD and Flux do: lists are appended to, and any other field is replaced. */
export function edited(recipe: Recipe, edits: JsonObject, locateEdit: Locate): Recipe {
  const given = Object.entries(edits).filter(([, edit]) =>
    isList(edit) ? edit.length > 0 : edit != null && edit !== '',
  );
  const value = { ...recipe.value };
  for (const [key, edit] of given) value[key] = isList(edit) ? [...listAt(value, key), ...edit] : edit;
  const locate: Locate = (path) => {
    const [key, index, ...rest] = path;
    if (typeof key !== 'string' || !given.some(([name]) => name === key)) return recipe.locate(path);
    if (typeof index !== 'number') return locateEdit(path);
    const own = listAt(recipe.value, key).length;
    return index < own ? recipe.locate(path) : locateEdit([key, index - own, ...rest]);
  };
  return { ...recipe, value, locate };
}

/** Lists the components that Argo CD or Flux adds. Both can be told to skip those that do not exist. */
export function componentsOf({ tree, folder }: Recipe, options: JsonObject): string[] {
  const isThere = (way: string): boolean => entryAt(tree.resolve(folder, way)) !== undefined;
  return textsAt(options, 'components').filter((way) => options.ignoreMissingComponents !== true || isThere(way));
}
