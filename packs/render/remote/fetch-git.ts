import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { NotRenderedError, RenderError, ToolError } from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError, withoutLogin } from '../tools/error-summary';
import type { FileTree } from '../tree';
import { download } from './download';
import { findHighestVersion, isSupportedRange, isVersionRange } from './versions';

const FULL_HASH = /^(?:[\da-f]{40}|[\da-f]{64})$/i;
const HASH = /^[\da-f]{7,64}$/i;
const OTHER_REF = /^(?:HEAD$|refs\/|pull\/|merge-requests\/)/;
const TAGS = 'refs/tags/';

function runGit(session: RenderSession, cwd: string, ...args: string[]): Promise<string> {
  const explain = (stderr: string): string => summarizeToolError(stderr, []);
  return session.run.runner.run({ tool: 'git', args, cwd, access: 'logins', explain });
}

/**
 * Fetches the files of a branch, a tag, a commit, or the highest tag in a range of versions. The caller must have
 * checked that the URL is allowed. Submodules are skipped, since their URLs may not be.
 */
export async function fetchRepository(session: RenderSession, url: string, revision = 'HEAD'): Promise<FileTree> {
  const { ref, commit } = await resolveRevision(session, url, revision);
  const fetch = async (folder: string): Promise<void> => {
    const git = (...args: string[]): Promise<string> => runGit(session, folder, ...args);
    const fetchRefs = (...args: string[]): Promise<string> =>
      git('fetch', '--quiet', '--no-recurse-submodules', ...args);
    await git('init', '--quiet', '--template=');
    // A short hash, or a commit that the server does not offer by itself, can only be found in the history.
    await fetchRefs('--depth=1', '--', url, ref).catch((error: unknown) => {
      if (!(error instanceof ToolError) || !HASH.test(ref)) throw error;
      return fetchRefs(
        '--no-tags',
        '--',
        url,
        '+refs/heads/*:refs/fetched/heads/*',
        '+refs/tags/*:refs/fetched/tags/*',
      );
    });
    await git('-c', 'core.hooksPath=.git/none', 'checkout', '--quiet', '--detach', `${commit}^{commit}`);
    // Git records the URL there, with any login that it has.
    rmSync(join(folder, '.git'), { recursive: true, force: true });
  };
  return download(session, { key: ['git', url, commit], isImmutable: true, fetch });
}

/** Branches, tags and ranges can move, so each run asks the server which commit they mean. */
async function resolveRevision(
  session: RenderSession,
  url: string,
  revision: string,
): Promise<{ ref: string; commit: string }> {
  if (FULL_HASH.test(revision)) return { ref: revision, commit: revision.toLowerCase() };
  const refs = await listRefs(session, url, OTHER_REF.test(revision) ? revision : undefined);
  const findRef = (name: string): string | undefined =>
    [name, `refs/${name}`, TAGS + name, `refs/heads/${name}`].find((each) => refs.has(each));
  let ref = findRef(revision);
  if (ref === undefined && isVersionRange(revision)) {
    if (!isSupportedRange(revision))
      throw new NotRenderedError(`podfit cannot evaluate the range "${revision}". Name a tag in its place.`);
    const tags = [...refs.keys()].flatMap((name) => (name.startsWith(TAGS) ? name.slice(TAGS.length) : []));
    ref = findRef(TAGS + (findHighestVersion(tags, revision) ?? ''));
  }
  if (ref !== undefined) return { ref, commit: refs.get(ref) ?? '' };
  if (HASH.test(revision)) return { ref: revision, commit: revision.toLowerCase() };
  throw new RenderError(`${withoutLogin(url)} has no branch, tag or commit that matches "${revision}".`);
}

/** Maps a remote repository's branches and tags, or `only` one ref, to the hash of a commit or of an annotated tag. */
function listRefs(session: RenderSession, url: string, only: string | undefined): Promise<Map<string, string>> {
  return session.run.once(['git ls-remote', url, only], async () => {
    const args = only === undefined ? ['--heads', '--tags', '--', url] : ['--', url, only];
    const list = await runGit(session, session.run.newFolder(), 'ls-remote', ...args);
    return new Map([...list.matchAll(/^([\da-f]+)\t([^^\s]+)$/gm)].map(([, hash = '', name = '']) => [name, hash]));
  });
}
