/**
 * Discovery finds what a repository deploys, so that each object is checked once, in the form that reaches a cluster.
 *
 * 1. `findCandidates` lists what may be the root of a target: entries of the setting `targets`, Flux clusters,
 *    kustomizations that no other lists, charts, and files with deployers (Applications and Flux objects).
 * 2. `renderCandidates` renders a candidate, then the deployers in its output, and so on.
 * 3. `findRoots` drops each candidate whose file was used by another one's render.
 * 4. `findListedOverlays` adds the environments that other overlays build on, and `reviewCharts` reports the charts
 *    whose real values are not known.
 * 5. `groupIntoTargets` groups the results by target. Files that nothing used go to the target "(other files)".
 * 6. If the targets have CRDs or cluster Secrets that a render asked for, `ClusterFacts` has the steps repeated.
 *
 * For example, a repository has base/, overlays/prod/ that lists it, and app.yaml with an Application that sends
 * overlays/prod to the cluster `prod`. base is listed, so the candidates are app.yaml and overlays/prod. app.yaml goes
 * first, and its render uses overlays/prod, which is dropped. That leaves the target `prod`.
 */
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { listSome } from '../../../policies/util/words';
import { isWithin } from '../../manifests/files/ancestors';
import { findSources, STDIN, type SearchOptions } from '../../manifests/files/sources';
import { getFileType } from '../../util/file-type';
import { IN_CLUSTER_NAMES } from '../argo/clusters';
import { compileGlob, isGlob } from '../globs';
import type { RenderSession } from '../session';
import { withoutLogin } from '../tools/error-summary';
import { toRelativePath } from '../tree';
import { OTHER_FILES, type TargetCandidate } from './candidate';
import { ClusterFacts } from './cluster-facts';
import type { ConfiguredTarget } from './configured';
import { RANK } from './deployers';
import { createConfiguredCandidate, createKustomizationCandidate, findCandidates } from './find-candidates';
import { reviewCharts } from './inferred-charts';
import { findListedOverlays } from './listed-overlays';
import { collectUsedFiles, renderCandidates } from './render-candidates';
import { RepositoryIndex } from './repository-index';
import { findRoots, type TargetRoot } from './roots';
import { groupIntoTargets, type RenderedTarget } from './targets';
import { setAsideUndeployedCharts } from './undeployed-charts';

export type { ConfiguredTarget, RenderedTarget };

/** A pass can show cluster Secrets, the next their Applications, and the next the CRDs that those install. */
const MAX_PASSES = 5;

export interface DiscoveryRequest {
  /** The paths to search for targets, relative to `base`. A target may use any other file under `root`. */
  readonly paths: readonly string[];
  readonly search?: SearchOptions;
  readonly targets?: readonly ConfiguredTarget[];
  /** If false, only `targets` and what they declare are rendered, and no other file is checked. */
  readonly discover?: boolean;
  /** Names or globs that select the targets to return. By default all are returned. */
  readonly only?: readonly string[];
  /** If set, a name in `only` that matches no target is not an error. */
  readonly allowsUnknown?: boolean;
  /** Receives a short message for each assumption that podfit had to make. */
  readonly onNotice?: (text: string) => void;
}

export interface Discovery {
  readonly targets: RenderedTarget[];
  readonly roots: readonly TargetRoot[];
  readonly repository: RepositoryIndex;
}

export async function discoverTargets(session: RenderSession, request: DiscoveryRequest): Promise<Discovery> {
  const { paths, search, targets = [], discover = true, only = [], onNotice } = request;
  const { base, root } = session.options;
  const repository = new RepositoryIndex(session.checkout, findSources(paths, { ...search, base, confinedTo: root }));
  const facts = new ClusterFacts(session, repository);
  const namedPaths = new Set(paths.flatMap((path) => (path === STDIN ? [] : findRealPath(base, path))));
  const isRequested = (name: string): boolean =>
    only.length === 0 || only.some((requested) => matchesTargetName(requested, name, base));
  const isNeeded = ({ name, rank }: TargetCandidate): boolean =>
    rank < RANK.namesNothing || isRequested(name) || isRequested(OTHER_FILES);
  const candidates = [
    ...targets.map((target, index) => createConfiguredCandidate(session, target, index)),
    ...(discover ? setAsideUndeployedCharts(session, repository, findCandidates(session, repository), namedPaths) : []),
  ];

  const renderKustomizations = (folders: readonly string[], filter: typeof isNeeded): Promise<TargetRoot[]> => {
    const found = [...repository.kustomizations]
      .filter(([folder]) => folders.includes(folder))
      .map(([folder, file]) => createKustomizationCandidate(session, repository, folder, file));
    return Promise.all(
      found.filter(filter).map(async (each) => ({
        candidates: [each],
        renders: await renderCandidates(session, repository, facts, [each]),
      })),
    );
  };
  const renderRoots = async (filter: typeof isNeeded): Promise<TargetRoot[]> => {
    const roots = await findRoots(candidates.filter(filter), (each) =>
      renderCandidates(session, repository, facts, each),
    );
    const overlays = discover ? findListedOverlays(repository, roots, namedPaths) : [];
    return reviewCharts(repository, [...roots, ...(await renderKustomizations(overlays, filter))], namedPaths);
  };
  const group = (roots: readonly TargetRoot[]): RenderedTarget[] =>
    groupIntoTargets(roots, repository, base, namedPaths).map((target) =>
      // A pipe is read in any case, and a given path that does not exist stays an error.
      discover
        ? target
        : { ...target, sources: target.sources.filter((each) => each.isPipe === true || (each.isNamed && each.error)) },
    );

  let roots = await renderRoots(isNeeded);
  // The checkout's URL can be guessed only after a first pass has seen the URLs that the manifests use.
  const address = session.ownAddress.infer();
  if (address !== undefined) {
    onNotice?.(describeInferredAddress(address));
    roots = await renderRoots(isNeeded);
  }
  let found = group(roots);
  for (let pass = 1; pass < MAX_PASSES && facts.learn(roots, found); pass++) {
    roots = await renderRoots(isNeeded);
    found = group(roots);
  }
  const listUnknown = (): string[] =>
    only.filter((requested) => !found.some(({ name }) => matchesTargetName(requested, name, base)));
  if (listUnknown().length > 0) {
    // A name that is no target may still be the folder of a kustomization, such as a base.
    const folders = listUnknown().flatMap((name) => findRealPath(base, name));
    roots = [...roots, ...(await renderKustomizations(folders, ({ type }) => type === 'kustomization'))];
    found = group(roots);
  }
  const [unknown] = request.allowsUnknown ? [] : listUnknown();
  if (unknown !== undefined) {
    const names = group(await renderRoots(() => true)).map(({ name }) => name);
    throw new InputError(`There is no target "${unknown}". The targets are: ${listSome(names, 40)}.`);
  }
  for (const { notice, candidates } of roots)
    if (notice !== undefined && candidates.some(({ name }) => isRequested(name))) onNotice?.(notice);
  const skipped = discover ? [] : listUnusedPaths(namedPaths, roots).map((path) => toRelativePath(base, path));
  if (skipped.length > 0)
    onNotice?.(
      `Not checked, since no entry of targets uses it and the settings say discover: false: ${listSome(skipped, 5)}`,
    );
  return { targets: found.filter(({ name }) => isRequested(name)), roots, repository };
}

function findRealPath(base: string, name: string): string[] {
  const path = resolve(base, name);
  return /^(?:file|folder)$/.test(getFileType(path) ?? '') ? [realpathSync.native(path)] : [];
}

function listUnusedPaths(paths: ReadonlySet<string>, roots: readonly TargetRoot[]): string[] {
  const used = [
    ...roots.flatMap(({ candidates }) => candidates.map(({ folder }) => folder)),
    ...collectUsedFiles(roots.flatMap(({ renders }) => renders)),
  ];
  return [...paths].filter((path) => !used.some((each) => isWithin(path, each)));
}

function describeInferredAddress(address: string): string {
  const reason = 'No git remote says which repository this is.';
  return `${reason} podfit assumes that it is ${withoutLogin(address)}, since it has the paths that are deployed from there.`;
}

/** A name also selects the parts that its target was split into: `prod` selects `prod (eu)` and `prod (us)`. */
export function matchesTargetName(requested: string, name: string, base: string): boolean {
  if (isGlob(requested) && requested !== name) return compileGlob(requested.replace(/^\.\//, ''), 'always')(name);
  return [name, name.replace(/(?<=.) \(.*\)$/s, '')].some(
    (each) =>
      resolve(base, requested) === resolve(base, each) ||
      (IN_CLUSTER_NAMES.includes(requested) && IN_CLUSTER_NAMES.includes(each)),
  );
}
