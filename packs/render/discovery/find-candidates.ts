import { dirname, resolve } from 'node:path';
import { markChartUsed } from '../helm/chart-files';
import { NotRenderedError, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { toRelativePath } from '../tree';
import { renderPath, type ConfiguredTarget } from './configured';
import { RANK } from './deployers';
import { findFluxClusters, findDeployerFiles } from './deployer-candidates';
import { OTHER_FILES, type TargetCandidate } from './candidate';
import { looksLikePatch } from './patch-files';
import type { RepositoryIndex } from './repository-index';

const AFFECTS_SIZE = /containers|replica|requests|limits/i;
const UNUSED_COMPONENT = 'no target uses this Component. List it under the components of a kustomization.';
const UNUSED_PATCH =
  'it holds only parts of objects, and no target uses it. List it under the patches of a kustomization, or remove it.';

/** Lists everything that may be the root of a target, without rendering anything. */
export function findCandidates(session: RenderSession, repository: RepositoryIndex): TargetCandidate[] {
  const { files, kustomizations, charts, listings } = repository;
  const unlisted = [...files.keys()].filter((file) => !listings.isListed(file) && !repository.isInChart(file));
  const patches = new Set(unlisted.filter((file) => looksLikePatch(file, repository)));
  const manifests = unlisted.filter((file) => !patches.has(file));
  return [
    ...findFluxClusters(session, repository),
    ...[...kustomizations]
      .filter(([folder]) => listings.isRoot(folder) && !repository.isInChart(folder))
      .map(([folder, file]) => createKustomizationCandidate(session, repository, folder, file)),
    ...[...charts]
      .filter(([folder]) => !repository.isInChart(folder) && !kustomizations.has(folder))
      .map(([folder, file]) => createChartCandidate(session, repository, folder, file)),
    ...findDeployerFiles(session, repository, manifests),
    ...[...patches].map((file) =>
      createUnusedCandidate(session, file, (into) => {
        reportUnused(repository, [file], UNUSED_PATCH, into);
      }),
    ),
  ];
}

export function createConfiguredCandidate(
  session: RenderSession,
  target: ConfiguredTarget,
  index: number,
): TargetCandidate {
  const folder = resolve(target.folder, target.path);
  const { values = [] } = target;
  const files = values.filter((each) => typeof each === 'string');
  const label = files.length < values.length ? `entry ${index + 1}` : files.join(', ') || 'default values';
  return {
    type: 'configured',
    name: target.name ?? toRelativePath(session.options.base, folder),
    label: target.name === undefined ? label : undefined,
    folder,
    location: target.location,
    rank: RANK.configured,
    definition: { ...target, folder: undefined, location: undefined },
    render: (into, crdKinds) => renderPath(session, target, into, crdKinds),
  };
}

export function createKustomizationCandidate(
  session: RenderSession,
  repository: RepositoryIndex,
  folder: string,
  file: string,
): TargetCandidate {
  const files = [...repository.listings.listFiles(folder)];
  if (!repository.listings.isComponent(folder))
    return createFolderCandidate(session, 'kustomization', folder, file, files, repository.rankFiles(files));
  return createUnusedCandidate(session, file, (into) => {
    reportUnused(repository, files, UNUSED_COMPONENT, into);
  });
}

function createChartCandidate(
  session: RenderSession,
  repository: RepositoryIndex,
  folder: string,
  file: string,
): TargetCandidate {
  if (/^type: *["']?library/m.test(repository.readText(file)))
    return createUnusedCandidate(session, file, (into) => {
      markChartUsed({ tree: session.checkout, folder }, into);
    });
  const templates = repository.listTemplates(folder);
  return createFolderCandidate(session, 'chart', folder, file, [file, ...templates], repository.rankFiles(templates));
}

/** `ownFiles` count as used even if the render fails, so that they are not checked as plain manifests. */
function createFolderCandidate(
  session: RenderSession,
  type: 'kustomization' | 'chart',
  folder: string,
  file: string,
  ownFiles: readonly string[],
  rank: number,
): TargetCandidate {
  const render = (into: Rendering, crdKinds: readonly string[]): Promise<void> => {
    for (const path of ownFiles) into.usedFiles.add(path);
    return renderPath(session, { folder, path: '.' }, into, crdKinds);
  };
  const name = toRelativePath(session.options.base, folder);
  return { type, name, folder, file, location: session.checkout.locate(file), rank, render };
}

/** This candidate is dropped if a render turns out to use the file, as an Application's folder or a Flux patch may. */
function createUnusedCandidate(
  session: RenderSession,
  file: string,
  render: (into: Rendering) => void,
): TargetCandidate {
  const location = session.checkout.locate(file);
  return { type: 'unused', name: OTHER_FILES, folder: dirname(file), file, location, rank: RANK.leftOver, render };
}

function reportUnused(repository: RepositoryIndex, files: readonly string[], reason: string, into: Rendering): void {
  for (const path of files) into.usedFiles.add(path);
  if (files.some((path) => AFFECTS_SIZE.test(repository.readText(path)))) throw new NotRenderedError(reason);
}
