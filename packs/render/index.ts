import { resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { listSome } from '../../policies/util/words';
import { findSources, type Search } from '../manifests/files/sources';
import { withCleanUp } from '../util/temp-folder';
import { OWN_CLUSTER } from './argo/application';
import type { ConfiguredTarget } from './discovery/configured';
import { RANK } from './discovery/declarations';
import { findEntries } from './discovery/entries';
import { OTHER_FILES, type Entry } from './discovery/entry';
import { follow } from './discovery/follow';
import { Survey } from './discovery/survey';
import { findStarts, type Start } from './discovery/starts';
import { gatherTargets, type Target } from './discovery/targets';
import { globMatcher, isGlob } from './globs';
import { Session, type RenderOptions } from './session';
import { withoutLogin } from './tools/cause';

export interface RenderRequest extends RenderOptions {
  /** Where targets are looked for, from `base`. A target may use any other file under `root`. */
  readonly paths: readonly string[];
  readonly search?: Search;
  readonly targets?: readonly ConfiguredTarget[];
  /** The names of the targets to give, or globs for them. Default: all. */
  readonly only?: readonly string[];
  /** A name in `only` may be of no target. */
  readonly allowsUnknown?: boolean;
  /** For what podfit had to assume, in a sentence or two. */
  readonly onNotice?: (text: string) => void;
}

/** Finds what a repository deploys, and renders it. A target that fails says so, and holds back no other. */
export function renderTargets(request: RenderRequest): Promise<Target[]> {
  const session = new Session(request);
  // The tools run in groups of their own, which a signal to podfit does not reach.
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
  // Only a first pass shows which addresses the repository names.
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
  return `${reason} It is taken for ${withoutLogin(address)}, since it has the paths that are deployed from there.`;
}

export function isNameOf(asked: string, name: string, base: string): boolean {
  if (isGlob(asked) && asked !== name) return globMatcher(asked.replace(/^\.\//, ''), 'always')(name);
  return resolve(base, asked) === resolve(base, name) || (OWN_CLUSTER.includes(asked) && OWN_CLUSTER.includes(name));
}
