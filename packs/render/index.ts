import { resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { listSome } from '../../policies/util/words';
import { findSources, type Search } from '../manifests/files/sources';
import { withCleanUp } from '../util/temp-folder';
import { OWN_CLUSTER } from './argo/application';
import {
  findEntries,
  findStarts,
  follow,
  gatherTargets,
  OTHER_FILES,
  RANK,
  Survey,
  type ConfiguredTarget,
  type Entry,
  type Start,
  type Target,
} from './discovery';
import { globMatcher, isGlob } from './globs';
import { Session, type RenderOptions } from './session';
import { withoutLogin } from './tools/cause';

export interface RenderRequest extends RenderOptions {
  /** The paths to search for targets, relative to `base`. A target may use any other file under `root`. */
  readonly paths: readonly string[];
  readonly search?: Search;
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
export function renderTargets(request: RenderRequest): Promise<Target[]> {
  const session = new Session(request);
  // The tools run in their own process groups, so a signal to podfit does not stop them. Closing the session does.
  return withCleanUp(session.close.bind(session), () => renderIn(session, request));
}

async function renderIn(session: Session, request: RenderRequest): Promise<Target[]> {
  const { paths, search, targets = [], only = [], base, root, onNotice } = request;
  const sources = findSources(paths, { ...search, base, confinedTo: root });
  const isAsked = (name: string): boolean => only.length === 0 || only.some((asked) => isNameOf(asked, name, base));
  const survey = new Survey(session.checkout, sources);
  const entries = findEntries(session, survey, targets);
  const needed = entries.filter(({ name, rank }) => rank < RANK.namesNothing || isAsked(name) || isAsked(OTHER_FILES));
  const startsAmong = (some: readonly Entry[]): Promise<Start[]> =>
    findStarts(some, (each) => follow(session, survey, each));
  let starts = await startsAmong(needed);
  // The checkout's URL can be guessed only after a first pass has seen the URLs that the manifests use.
  const address = session.ownAddress.infer();
  if (address !== undefined) {
    onNotice?.(inferredAddress(address));
    starts = await startsAmong(needed);
  }
  for (const { name, caveat } of starts.flatMap((start) => start.entries))
    if (caveat !== undefined && isAsked(name)) onNotice?.(caveat);
  const found = gatherTargets(starts, survey, base);
  const unknown = only.find((asked) => !found.some(({ name }) => isNameOf(asked, name, base)));
  if (unknown === undefined || request.allowsUnknown) return found.filter(({ name }) => isAsked(name));
  const names = gatherTargets(await startsAmong(entries), survey, base).map(({ name }) => name);
  throw new InputError(`There is no target "${unknown}". The targets are: ${listSome(names, 40)}.`);
}

function inferredAddress(address: string): string {
  const reason = 'No git remote says which repository this is.';
  return `${reason} podfit assumes that it is ${withoutLogin(address)}, since it has the paths that are deployed from there.`;
}

export function isNameOf(asked: string, name: string, base: string): boolean {
  if (isGlob(asked) && asked !== name) return globMatcher(asked.replace(/^\.\//, ''), 'always')(name);
  return resolve(base, asked) === resolve(base, name) || (OWN_CLUSTER.includes(asked) && OWN_CLUSTER.includes(name));
}
