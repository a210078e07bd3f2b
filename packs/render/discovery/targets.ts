import type { Coverage } from '../../../policies/report/coverage';
import { isWithin } from '../../manifests/files/ancestors';
import type { InputSource } from '../../manifests/files/sources';
import {
  Rendering,
  deduplicateObjects,
  type RenderFailure,
  type UnrenderedItem,
  type RenderedObject,
} from '../rendering';
import { OTHER_FILES } from './candidate';
import { getDeployerType, type DeployerType } from './deployers';
import { holdsPodTemplate } from './pod-templates';
import { collectUsedFiles, type TargetRender } from './render-candidates';
import type { RepositoryIndex } from './repository-index';
import type { TargetRoot } from './roots';
import { assignTargets } from './target-names';

/** A set of objects that are deployed together, such as an overlay or all that Argo CD sends to one cluster. */
export interface RenderedTarget {
  readonly name: string;
  /** This target holds the files that no other target uses. */
  readonly isOtherFiles: boolean;
  /** An Application, a Flux object, the setting `targets` or one of the given paths names it. */
  readonly isDeclared: boolean;
  readonly coverage: Coverage;
  readonly renders: readonly TargetRender[];
  /** The rendered objects, without the Applications, Flux Kustomizations and HelmReleases that were followed. */
  readonly objects: readonly RenderedObject[];
  /** Plain manifests that belong to the target as they are. They have not been read yet. */
  readonly sources: readonly InputSource[];
  readonly gaps: readonly UnrenderedItem[];
  readonly failures: readonly RenderFailure[];
  /** The real paths of the files that went into its renders. */
  readonly usedFiles: ReadonlySet<string>;
}

/** Groups the renders into targets. They are sorted by name, and the target for unused files comes last. */
export function groupIntoTargets(
  roots: readonly TargetRoot[],
  repository: RepositoryIndex,
  base: string,
  namedPaths: ReadonlySet<string>,
): RenderedTarget[] {
  const assigned = assignTargets(roots, base);
  const declared = findDeclaredRenders(roots, namedPaths);
  const candidateTypes = new Map(
    roots.flatMap(({ candidates, renders }) =>
      renders.map((render, index) => [render, candidates[index]?.type] as const),
    ),
  );

  const used = collectUsedFiles(roots.flatMap(({ renders }) => renders));
  const adopters = roots.flatMap(({ candidates }) =>
    candidates.filter(({ name, includesUnusedFiles }) => includesUnusedFiles === true && assigned.has(name)),
  );
  const failed = roots
    .flatMap(({ renders }) => renders.map(({ rendering }) => rendering))
    .filter(({ failures }) => failures.length > 0);
  const sources = new Map([[OTHER_FILES, repository.others.filter((source) => !isNamedInFailure(source, failed))]]);
  for (const [path, source] of repository.files) {
    // A tool's file must be reported even if it lies beside a chart, and so counts among the chart's files.
    if (used.has(path) && (!repository.toolFiles.has(path) || repository.isInChart(path))) continue;
    const name = adopters.find(({ folder }) => isWithin(folder, path))?.name ?? OTHER_FILES;
    const list = sources.get(name) ?? [];
    sources.set(name, list);
    list.push(source);
  }

  // A chart that holds only Applications is not a target itself. Their destinations are.
  const onlyDeclares = ({ children, rendering }: TargetRender): boolean =>
    children.length > 0 && rendering.isComplete && rendering.objects.length === 0;
  const names = [...assigned]
    .filter(([name, renders]) => name !== OTHER_FILES && (sources.has(name) || !renders.every(onlyDeclares)))
    .map(([name]) => name);
  return [...names.sort(), OTHER_FILES].map((name) => {
    const renders = assigned.get(name) ?? [];
    const parts = renders.map(({ rendering }) => rendering);
    const { gaps, failures, usedFiles } = parts.reduce((all, part) => all.addAllButObjects(part), new Rendering());
    // Only exact copies are removed. If copies differ, the rules check each one and the totals count the last.
    const objects = deduplicateObjects(parts, (object) => JSON.stringify(object));
    return {
      name,
      isOtherFiles: name === OTHER_FILES,
      isDeclared:
        name === OTHER_FILES
          ? (sources.get(name) ?? []).some(({ isNamed }) => isNamed)
          : renders.some((render) => declared.has(render)),
      coverage: countCoverage(renders.filter((render) => !/^(?:files|unused)$/.test(candidateTypes.get(render) ?? ''))),
      renders,
      objects,
      sources: sources.get(name) ?? [],
      gaps,
      failures,
      usedFiles,
    };
  });
}

/** An inaccessible file is reported only once: by the render that needed it, if there is one. */
function isNamedInFailure({ path, error }: InputSource, failed: readonly Rendering[]): boolean {
  if (path === undefined || error === undefined) return false;
  const isAbout = (failure: RenderFailure): boolean => failure.path !== undefined && isWithin(path, failure.path);
  return failed.some(({ usedFiles, failures }) => usedFiles.has(path) || failures.some(isAbout));
}

/**
 * Finds the renders that the repository or the user asked for, as opposed to those that podfit only found. Where Flux
 * Kustomizations say what is deployed, a HelmRelease that none of them reaches declares nothing.
 */
export function findDeclaredRenders(roots: readonly TargetRoot[], namedPaths: ReadonlySet<string>): Set<TargetRender> {
  const getType = ({ deployer }: TargetRender): DeployerType | undefined => deployer && getDeployerType(deployer);
  const usesFlux = roots.some(({ renders }) => renders.some((render) => getType(render) === 'kustomization'));
  const declared = roots.flatMap(({ candidates, renders, isGuess }) => {
    const isNamed = candidates.some(
      ({ type, folder, file = '' }) =>
        type === 'configured' ||
        type === 'flux-cluster' ||
        (type !== 'unused' && namedPaths.has(type === 'files' ? file : folder)),
    );
    if (isNamed) return renders;
    const followed = isGuess ? [] : renders.slice(candidates.length);
    return usesFlux && followed.every((render) => getType(render) === 'release') ? [] : followed;
  });
  return new Set(declared);
}

/**
 * Counts the Applications, releases, kustomizations and charts among the renders. One that only leads to others, such
 * as an app-of-apps chart, is not counted unless it failed.
 */
function countCoverage(renders: readonly TargetRender[]): Coverage {
  const isSized = (render: TargetRender): boolean =>
    render.rendering.isComplete &&
    (render.children.length === 0 || render.rendering.objects.some(({ value }) => holdsPodTemplate(value)));
  return {
    sized: renders.filter(isSized).length,
    notSized: renders.filter(({ rendering }) => !rendering.isComplete).length,
  };
}
