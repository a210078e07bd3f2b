import { basename, dirname } from 'node:path';
import { isWithin } from '../../manifests/files/ancestors';
import { toRelativePath } from '../tree';
import { ENVIRONMENT_NAME, ENVIRONMENTS_FOLDER, SHARED_NAME } from './environments';
import type { RepositoryIndex } from './repository-index';
import type { TargetRoot } from './roots';

/**
 * Finds the kustomizations that are targets although another one lists them: an environment such as overlays/prod that
 * overlays/debug builds on, and any whose folder is in `namedPaths`. One that an Application, a Flux object or an entry
 * of `targets` deploys is left out, since it is checked in that form.
 */
export function findListedOverlays(
  repository: RepositoryIndex,
  roots: readonly TargetRoot[],
  namedPaths: ReadonlySet<string>,
): string[] {
  const { kustomizations, listings, tree } = repository;
  const declared = roots.flatMap(({ candidates, renders }) =>
    renders.filter((_, index) => /^(?:configured|flux-cluster)$/.test(candidates[index]?.type ?? 'configured')),
  );
  return [...kustomizations].flatMap(([folder, file]) => {
    if (listings.isRoot(folder) || listings.isComponent(folder) || repository.isInChart(folder)) return [];
    const isBuiltOnByNeighbour = (): boolean =>
      listings.listParents(file).some((parent) => dirname(dirname(parent)) === dirname(folder));
    const group =
      findEnvironmentsFolder(folder, tree.root) ??
      (ENVIRONMENT_NAME.test(basename(folder)) && isBuiltOnByNeighbour() ? dirname(folder) : undefined);
    if (group === undefined && !namedPaths.has(folder)) return [];
    // A render of a sibling that builds on it uses its file too, but does not deploy it as it is.
    const siblings = listings.listParents(file).filter((parent) => group !== undefined && isWithin(group, parent));
    // An overlay such as overlays/istio, which only kustomizations elsewhere list, is just a part of those.
    const isMerePart =
      siblings.length === 0 &&
      !toRelativePath(group ?? folder, folder)
        .split(/[/_.-]/)
        .some((word) => ENVIRONMENT_NAME.test(word));
    if (isMerePart && !namedPaths.has(folder)) return [];
    const isDeployed = declared.some(
      ({ rendering: { usedFiles } }) => usedFiles.has(file) && !siblings.some((sibling) => usedFiles.has(sibling)),
    );
    return isDeployed ? [] : folder;
  });
}

/** Returns `overlays` for `overlays/prod` and for `overlays/prod/eu`, but not for `overlays/base`. */
function findEnvironmentsFolder(folder: string, root: string): string | undefined {
  for (let path = folder, depth = 0; depth < 2 && toRelativePath(root, path).includes('/'); depth++) {
    if (SHARED_NAME.test(basename(path))) return undefined;
    path = dirname(path);
    if (ENVIRONMENTS_FOLDER.test(basename(path))) return path;
  }
  return undefined;
}
