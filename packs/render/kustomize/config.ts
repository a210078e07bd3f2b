import { isList, isObject, type JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { normalizeFields, toWrittenPath } from '../../kustomize/fields';
import { findKustomizationFile } from '../../kustomize/file';
import { peekList, peekTexts } from '../fields';
import { createLocator } from '../objects';
import { RenderError, type Locate, type Rendering } from '../rendering';
import type { FileTree } from '../tree';

/** A kustomization or a plugin's configuration, with the folder that its paths are relative to. */
export interface KustomizeConfig {
  readonly tree: FileTree;
  readonly folder: string;
  readonly value: JsonObject;
  readonly locate: Locate;
  /** For the charts of the build, the kinds that the cluster's CRDs define. Only the root's are used. */
  readonly crdKinds?: readonly string[];
}

/** Reads the folder's kustomization, if it has one, and records the file as used by the render. */
export function loadKustomization(tree: FileTree, folder: string, into: Rendering): KustomizeConfig | undefined {
  const name = findKustomizationFile(folder);
  if (name === undefined) return undefined;
  const file = tree.resolve(folder, name);
  tree.markUsed(file, into);
  const document = tree.document(file);
  const value = document?.value ?? {};
  if (!isObject(value)) throw new RenderError('A kustomization must be a map.', tree.locate(file));
  const locateWritten: Locate = document ? createLocator(tree, file, document) : () => tree.locate(file);
  const locate: Locate = (path) => locateWritten(toWrittenPath(value, path));
  return { tree, folder, value: normalizeFields(value, 'kustomization'), locate };
}

/** Edits a kustomization as Argo CD and Flux do: lists are appended to, and any other field is replaced. */
export function editKustomization(config: KustomizeConfig, edits: JsonObject, locateEdit: Locate): KustomizeConfig {
  const given = Object.entries(edits).filter(([, edit]) =>
    isList(edit) ? edit.length > 0 : edit != null && edit !== '',
  );
  const value = { ...config.value };
  for (const [key, edit] of given) value[key] = isList(edit) ? [...peekList(value, key), ...edit] : edit;
  const locate: Locate = (path) => {
    const [key, index, ...rest] = path;
    if (typeof key !== 'string' || !given.some(([name]) => name === key)) return config.locate(path);
    if (typeof index !== 'number') return locateEdit(path);
    const own = peekList(config.value, key).length;
    return index < own ? config.locate(path) : locateEdit([key, index - own, ...rest]);
  };
  return { ...config, value, locate };
}

/** Lists the components that Argo CD or Flux adds. Both can be told to skip those that do not exist. */
export function listAddedComponents({ tree, folder }: KustomizeConfig, options: JsonObject): string[] {
  const exists = (relativePath: string): boolean => getFileType(tree.resolve(folder, relativePath)) !== undefined;
  return peekTexts(options, 'components').filter(
    (relativePath) => options.ignoreMissingComponents !== true || exists(relativePath),
  );
}
