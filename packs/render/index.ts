import { resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { listSome } from '../../policies/util/words';
import { findSources, type SearchOptions } from '../manifests/files/sources';
import { withCleanUp } from '../util/temp-folder';
import { IN_CLUSTER_NAMES } from './argo/application';
import {
  findCandidates,
  findRoots,
  renderCandidates,
  groupIntoTargets,
  OTHER_FILES,
  RANK,
  RepositoryIndex,
  type ConfiguredTarget,
  type TargetCandidate,
  type TargetRoot,
  type RenderedTarget,
} from './discovery';
import { compileGlob, isGlob } from './globs';
import { RenderSession, type RenderOptions } from './session';
import { withoutLogin } from './tools/error-summary';

export interface RenderRequest extends RenderOptions {
  /** The paths to search for targets, relative to `base`. A target may use any other file under `root`. */
  readonly paths: readonly string[];
  readonly search?: SearchOptions;
  readonly targets?: readonly ConfiguredTarget[];
  /** Names or globs that select the targets to return. By default all are returned. */
  readonly only?: readonly string[];
  /** If set, a name in `only` that matches no target is not an error. */
  readonly allowsUnknown?: boolean;
  /** Receives a short message for each assumption that podfit had to make. */
  readonly onNotice?: (text: string) => void;
}

/**
 * Finds what a repository deploys, and renders it with the user's Helm and Kustomize. For example, an Argo CD
 * Application that points at `apps/web/prod` gives a target with the output of `kustomize build apps/web/prod`.
 *
 * discovery/ finds the targets, argo/ and flux/ turn their objects into calls of helm/ and kustomize/, and tools/ runs
 * the programs. A target that fails carries its error, and does not stop the others.
 */
export function renderTargets(request: RenderRequest): Promise<RenderedTarget[]> {
  const session = new RenderSession(request);
  // The tools run in their own process groups, so a signal to podfit does not stop them. Closing the session does.
  return withCleanUp(session.close.bind(session), () => discoverTargets(session, request));
}

async function discoverTargets(session: RenderSession, request: RenderRequest): Promise<RenderedTarget[]> {
  const { paths, search, targets = [], only = [], base, root, onNotice } = request;
  const sources = findSources(paths, { ...search, base, confinedTo: root });
  const isRequested = (name: string): boolean =>
    only.length === 0 || only.some((requested) => matchesTargetName(requested, name, base));
  const repository = new RepositoryIndex(session.checkout, sources);
  const candidates = findCandidates(session, repository, targets);
  const needed = candidates.filter(
    ({ name, rank }) => rank < RANK.namesNothing || isRequested(name) || isRequested(OTHER_FILES),
  );
  const findRootsAmong = (some: readonly TargetCandidate[]): Promise<TargetRoot[]> =>
    findRoots(some, (each) => renderCandidates(session, repository, each));
  let roots = await findRootsAmong(needed);
  // The checkout's URL can be guessed only after a first pass has seen the URLs that the manifests use.
  const address = session.ownAddress.infer();
  if (address !== undefined) {
    onNotice?.(describeInferredAddress(address));
    roots = await findRootsAmong(needed);
  }
  for (const { name, notice } of roots.flatMap((start) => start.candidates))
    if (notice !== undefined && isRequested(name)) onNotice?.(notice);
  const found = groupIntoTargets(roots, repository, base);
  const unknown = only.find((requested) => !found.some(({ name }) => matchesTargetName(requested, name, base)));
  if (unknown === undefined || request.allowsUnknown) return found.filter(({ name }) => isRequested(name));
  const names = groupIntoTargets(await findRootsAmong(candidates), repository, base).map(({ name }) => name);
  throw new InputError(`There is no target "${unknown}". The targets are: ${listSome(names, 40)}.`);
}

function describeInferredAddress(address: string): string {
  const reason = 'No git remote says which repository this is.';
  return `${reason} podfit assumes that it is ${withoutLogin(address)}, since it has the paths that are deployed from there.`;
}

export function matchesTargetName(requested: string, name: string, base: string): boolean {
  if (isGlob(requested) && requested !== name) return compileGlob(requested.replace(/^\.\//, ''), 'always')(name);
  return (
    resolve(base, requested) === resolve(base, name) ||
    (IN_CLUSTER_NAMES.includes(requested) && IN_CLUSTER_NAMES.includes(name))
  );
}
