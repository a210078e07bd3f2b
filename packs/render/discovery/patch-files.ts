import { dirname } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { isWithin } from '../../manifests/files/ancestors';
import { isPartialObject } from '../../manifests/partial-objects';
import { toRelativePath } from '../tree';
import type { RepositoryIndex } from './repository-index';

/**
 * Whether a file looks like a Kustomize patch: it lies below a kustomization or has "patch" in its path, and each of
 * its workloads and deployers lacks a required field.
 */
export function looksLikePatch(file: string, repository: RepositoryIndex): boolean {
  const { tree, files, kustomizations } = repository;
  if (kustomizations.size === 0 || files.get(file)?.isNamed) return false;
  // The patches of a HelmRelease usually lie beside it, far from the kustomizations that list them.
  const mayBePatch =
    /patch/i.test(toRelativePath(tree.root, file)) ||
    isBelowKustomization(file, repository) ||
    /^kind: *HelmRelease\b/m.test(repository.readText(file));
  if (!mayBePatch) return false;
  const documents = tree.documents(file);
  const verdicts: boolean[] = [];
  for (const document of documents) {
    // A file that does not parse is left to the code that reads it, which reports the error.
    if (document instanceof InputError) return false;
    verdicts.push(...[isPartialObject(document.value) ?? []].flat());
  }
  return verdicts.length > 0 && verdicts.every(Boolean);
}

function isBelowKustomization(file: string, { tree, kustomizations }: RepositoryIndex): boolean {
  for (let path = file; path !== tree.root && isWithin(tree.root, path); path = dirname(path))
    if (kustomizations.has(dirname(path))) return true;
  return false;
}
