import { getFileType } from '../../util/file-type';
import { RenderError, NotRenderedError } from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError } from '../tools/error-summary';
import { FileTree } from '../tree';
import { ensureAllowed } from './addresses';

/**
 * Opens a git repository in order to read `relativePath` from it. The checkout's own URL gives the local files,
 * whatever the revision. Any other URL is fetched, if `--allow-remote` allows it.
 */
export function openRepository(
  session: RenderSession,
  url: string,
  revision: string | undefined,
  relativePath?: string,
): Promise<FileTree> {
  if (session.ownAddress.matches(url, relativePath)) return Promise.resolve(session.checkout);
  const reasonSuffix = ', or if that is this repository, add it as a git remote of the checkout.';
  ensureAllowed(url, session.options.allowRemote, 'the source is', reasonSuffix);
  return fetchRepository(session, url, revision);
}

/** If the source follows another branch or a tag, a missing folder is not sized and is no error of this checkout. */
export function findSourceFolder(
  session: RenderSession,
  tree: FileTree,
  relativePath: string,
  revision = 'HEAD',
): string {
  const isElsewhere = tree === session.checkout && !/^(?:HEAD|(?:refs\/heads\/)?(?:main|master))$/.test(revision);
  if (isElsewhere && getFileType(tree.resolve(tree.root, `./${relativePath}`)) === undefined)
    throw new NotRenderedError(
      `its folder is not in this checkout, and it follows ${revision}. Run podfit on that revision.`,
    );
  return tree.folder(relativePath);
}

/** The caller must have checked that the URL is allowed. Submodules are skipped, since their URLs may not be. */
export function fetchRepository(session: RenderSession, url: string, revision = 'HEAD'): Promise<FileTree> {
  return session.once(['git', url, revision], async () => {
    if (!/^\w[\w./+@-]*$/.test(revision)) throw new RenderError(`"${revision}" is not a branch, a tag or a commit.`);
    const cwd = session.run.newFolder();
    const git = (...args: string[]): Promise<string> =>
      session.run.runner.run({
        tool: 'git',
        args,
        cwd,
        access: 'logins',
        explain: (stderr) => summarizeToolError(stderr, []),
      });
    await git('init', '--quiet', '--template=');
    await git('fetch', '--quiet', '--depth=1', '--no-recurse-submodules', '--', url, revision);
    await git('-c', 'core.hooksPath=.git/none', 'checkout', '--quiet', 'FETCH_HEAD');
    return new FileTree(cwd, session.options.base, () => undefined);
  });
}
