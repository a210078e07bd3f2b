import { basename, dirname, join, resolve, sep } from 'node:path';
import { listSome } from '../../../policies/util/words';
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
import { KustomizationIndex } from './kustomization-index';

const GIVE_VALUES = '(The setting targets can give the chart its values.)';
const OTHER_VALUES = /^(?!values\.yaml$).*values.*\.ya?ml$/;
const AFFECTS_SIZE = /containers|replicas/i;
const UNUSED_COMPONENT = 'no target uses this Component. List it under the components of a kustomization.';
const UNUSED_PATCH =
  'it holds only parts of objects, and no target uses it. List it under the patches of a kustomization, or remove it.';

/** Lists everything that may be the root of a target, without rendering anything. */
export function findCandidates(
  session: RenderSession,
  repository: RepositoryIndex,
  configured: readonly ConfiguredTarget[],
): TargetCandidate[] {
  const kustomizationIndex = new KustomizationIndex(session.checkout, repository.kustomizations);
  const unlisted = [...repository.files.keys()].filter(
    (file) => !kustomizationIndex.isListed(file) && !isInChart(file, repository),
  );
  return [
    ...configured.map((target) => createConfiguredCandidate(session, target)),
    ...findFluxClusters(session, repository),
    ...findRootKustomizations(session, repository, kustomizationIndex),
    ...findRootCharts(session, repository),
    ...findDeployerFiles(session, repository, unlisted),
    ...unlisted
      .filter((file) => looksLikePatch(file, repository))
      .map((file) => createUnusedPatchCandidate(session, repository, file)),
  ];
}

/**
 * Reports a patch that no kustomization lists. This candidate is dropped if a render turns out to use the file, as an
 * Application's folder or a Flux patch may.
 */
function createUnusedPatchCandidate(
  session: RenderSession,
  repository: RepositoryIndex,
  file: string,
): TargetCandidate {
  const render = (into: Rendering): void => {
    into.usedFiles.add(file);
    if (AFFECTS_SIZE.test(repository.readText(file))) throw new NotRenderedError(UNUSED_PATCH);
  };
  return { ...createFolderCandidate(session, dirname(file), file, RANK.leftOver), name: OTHER_FILES, render };
}

function createConfiguredCandidate(session: RenderSession, target: ConfiguredTarget): TargetCandidate {
  const folder = resolve(target.folder, target.path);
  const name = target.name ?? toRelativePath(session.options.base, folder);
  return {
    name,
    folder,
    location: target.location,
    rank: RANK.configured,
    render: (into) => renderPath(session, target, into),
  };
}

function createFolderCandidate(session: RenderSession, folder: string, file: string, rank: number): TargetCandidate {
  const render = (into: Rendering): Promise<void> => renderPath(session, { folder, path: '.' }, into);
  return {
    name: toRelativePath(session.options.base, folder),
    folder,
    file,
    location: session.checkout.locate(file),
    rank,
    render,
  };
}

function findRootKustomizations(
  session: RenderSession,
  repository: RepositoryIndex,
  kustomizationIndex: KustomizationIndex,
): TargetCandidate[] {
  return [...repository.kustomizations].flatMap(([folder, file]): TargetCandidate | [] => {
    if (!kustomizationIndex.isRoot(folder) || isInChart(folder, repository)) return [];
    const files = kustomizationIndex.listFiles(folder);
    const candidate = createFolderCandidate(session, folder, file, repository.rankFiles(files));
    const isComponent = kustomizationIndex.isComponent(folder);
    const render = async (into: Rendering): Promise<void> => {
      for (const path of files) into.usedFiles.add(path);
      if (!isComponent) await candidate.render(into);
      else if ([...files].some((path) => AFFECTS_SIZE.test(repository.readText(path))))
        throw new NotRenderedError(UNUSED_COMPONENT);
    };
    return { ...candidate, render, ...(isComponent && { name: OTHER_FILES, rank: RANK.leftOver }) };
  });
}

function findRootCharts(session: RenderSession, repository: RepositoryIndex): TargetCandidate[] {
  const files = [...repository.files.keys()];
  return [...repository.charts].flatMap(([folder, file]): TargetCandidate | [] => {
    if (isInChart(folder, repository) || repository.kustomizations.has(folder)) return [];
    const templates = join(folder, 'templates') + sep;
    const own = files.filter((path) => path.startsWith(templates));
    const candidate = createFolderCandidate(session, folder, file, repository.rankFiles(own));
    const withDefaults = async (into: Rendering): Promise<void> => {
      // Even if the chart fails to render, its templates must not be checked as plain manifests.
      for (const path of [file, ...own]) into.usedFiles.add(path);
      await candidate.render(into);
      for (const [index, failure] of into.failures.entries())
        if (failure.cause.includes('execution error'))
          into.failures[index] = { ...failure, cause: `${failure.cause} ${GIVE_VALUES}` };
    };
    if (!/^type: *["']?library/m.test(repository.readText(file)))
      return { ...candidate, render: withDefaults, notice: describeUnusedValues(candidate, repository) };
    const render = (into: Rendering): void => {
      markChartUsed({ tree: session.checkout, folder }, into);
    };
    return { ...candidate, name: OTHER_FILES, rank: RANK.leftOver, render };
  });
}

/**
 * Warns of values files beside a chart that is rendered with its defaults. A file's name does not prove that it is
 * deployed, but the user must not assume that it was checked.
 */
function describeUnusedValues({ name, folder }: TargetCandidate, repository: RepositoryIndex): string | undefined {
  const files = [...repository.files.keys()]
    .filter((file) => dirname(file) === folder && OTHER_VALUES.test(basename(file)))
    .filter((file) => /resources|replica/i.test(repository.readText(file)))
    .map((file) => basename(file));
  if (files.length === 0) return undefined;
  return `The chart ${name} is checked without ${listSome(files, 3)}. Name the values that you deploy in the setting targets.`;
}

function isInChart(path: string, { charts }: RepositoryIndex): boolean {
  for (let folder = path; folder !== dirname(folder); folder = dirname(folder)) {
    if (/^(?:charts|templates)$/.test(basename(folder)) && charts.has(dirname(folder))) return true;
  }
  return false;
}
