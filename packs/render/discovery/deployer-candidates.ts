import { dirname, join } from 'node:path';
import { groupBy } from '../../../policies/util/group-by';
import { isWithin } from '../../manifests/files/ancestors';
import { getObjectKey } from '../fields';
import { findSyncedFolder } from '../flux/instance';
import { buildFluxKustomization, readOrGenerateKustomization } from '../flux/kustomization';
import { readManifestObjects } from '../objects';
import type { RenderSession } from '../session';
import { toRelativePath } from '../tree';
import { getDeployerType, RANK } from './deployers';
import { OTHER_FILES, type TargetCandidate } from './candidate';
import type { RepositoryIndex } from './repository-index';

/**
 * Finds the folders of Flux clusters. `flux bootstrap` puts its files in one, and has Flux deploy that whole folder.
 * With the Flux operator, a FluxInstance in the folder does the same.
 */
export function findFluxClusters(session: RenderSession, repository: RepositoryIndex): TargetCandidate[] {
  const { checkout: tree, options } = session;
  const files = [...repository.files.keys()];
  const listClusterFolders = (file: string): string[] => {
    const path = toRelativePath(tree.root, file);
    if (/(?:^|\/)flux-system\/gotk-[^/]+$/.test(path)) return [dirname(dirname(file))];
    if (!/(?:^|\/)flux-system\//.test(path) || !repository.readText(file).includes('FluxInstance')) return [];
    const folders = readManifestObjects(tree, file).flatMap(({ value }) => findSyncedFolder(session, value) ?? []);
    return folders.filter((folder) => isWithin(tree.root, folder) && isWithin(folder, file));
  };
  const clusters = files.flatMap((file) => listClusterFolders(file).map((folder) => [folder, file] as const));
  return [...new Map(clusters)].flatMap(([folder, file]): TargetCandidate | [] => {
    const isRequested = files.some((each) => isWithin(folder, each) && !isWithin(dirname(file), each));
    if (!isRequested || repository.kustomizations.has(folder)) return [];
    return {
      type: 'flux-cluster',
      name: toRelativePath(options.base, folder),
      folder,
      file,
      location: tree.locate(file),
      rank: RANK.cluster,
      render: async (into) =>
        into.add(await buildFluxKustomization(session, readOrGenerateKustomization(tree, folder, into))),
    };
  });
}

/**
 * Makes a candidate of each file that holds deployers. Flux objects are grouped into a target by their cluster's
 * folder. An Application names its own target, so the other objects in its file belong to none.
 */
export function findDeployerFiles(
  { checkout: tree, options }: RenderSession,
  repository: RepositoryIndex,
  files: readonly string[],
): TargetCandidate[] {
  const found = files.flatMap((file) => {
    const rank = repository.rankFiles([file]);
    const objects = rank < RANK.namesNothing ? readManifestObjects(tree, file) : [];
    const declared = objects.filter(({ value }) => getDeployerType(value) !== undefined);
    const flux = declared.filter(({ value }) =>
      /^(?:kustomization|release|resource-set)$/.test(getDeployerType(value) ?? ''),
    );
    const cluster = /^((?:.*?\/)?clusters\/[^/]+)\//.exec(toRelativePath(tree.root, file))?.[1];
    return declared.length === 0 ? [] : { file, rank, cluster, names: flux.map(({ value }) => getObjectKey(value)) };
  });
  // If two Flux objects have the same name, the folder must hold several clusters.
  const singleClusters = new Set(
    [...groupBy(found, ({ cluster }) => cluster)].flatMap(([cluster, group]) => {
      const all = group.flatMap(({ names }) => names);
      return new Set(all).size === all.length ? [cluster] : [];
    }),
  );
  return found.map(({ file, rank, cluster, names }) => {
    const isInCluster = cluster !== undefined && singleClusters.has(cluster);
    const folder = isInCluster ? join(tree.root, cluster) : dirname(file);
    const isFlux = names.length > 0;
    return {
      type: 'files',
      name: isFlux ? toRelativePath(options.base, folder) : OTHER_FILES,
      label: isFlux && !isInCluster ? toRelativePath(options.base, file) : undefined,
      folder,
      file,
      location: tree.locate(file),
      rank,
      includesUnusedFiles: isFlux && cluster !== undefined,
      render: (into) => (into.objects = readManifestObjects(tree, file, into)),
    };
  });
}
