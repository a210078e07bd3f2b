import { dirname, resolve, sep } from 'node:path';
import { listChartPaths } from '../../manifests/files/deploy-tools';
import { markChartUsed } from '../helm/chart-files';
import type { Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { OTHER_FILES, type TargetCandidate } from './candidate';
import { RANK } from './deployers';
import type { RepositoryIndex } from './repository-index';

/**
 * Keeps two kinds of charts from becoming inferred targets, since their default values are not what is deployed: those
 * that git ignores, such as one that Kustomize once pulled, and those that Helmfile or the like deploys. Their files
 * still count as used, so that the templates are not read as manifests.
 */
export function setAsideUndeployedCharts(
  session: RenderSession,
  repository: RepositoryIndex,
  candidates: readonly TargetCandidate[],
  namedPaths: ReadonlySet<string>,
): TargetCandidate[] {
  const isInferredChart = ({ type, folder }: TargetCandidate): boolean => type === 'chart' && !namedPaths.has(folder);
  const ignored = session.listGitIgnored(candidates.filter(isInferredChart).flatMap(({ file }) => file ?? []));
  const ofTools = new Set(
    [...repository.toolFiles].flatMap((file) =>
      listChartPaths(repository.readText(file)).map((path) => resolve(dirname(file), path)),
    ),
  );
  return candidates.map((candidate) => {
    const { folder, file = '' } = candidate;
    if (!isInferredChart(candidate) || !(ignored.has(file) || ofTools.has(folder))) return candidate;
    const render = (into: Rendering): void => {
      if (!ignored.has(file)) markChartUsed({ tree: session.checkout, folder }, into);
      else for (const path of repository.files.keys()) if (path.startsWith(folder + sep)) into.usedFiles.add(path);
    };
    return { ...candidate, type: 'unused', name: OTHER_FILES, rank: RANK.leftOver, render };
  });
}
