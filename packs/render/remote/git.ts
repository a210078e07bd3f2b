import { entryAt } from '../../util/file-type';
import { RenderError, Unrendered } from '../rendering';
import type { Session } from '../session';
import { causeIn } from '../tools/cause';
import { Tree } from '../tree';
import { ensureAllowed } from './addresses';

/**
 * Opens a git repository in order to read `relativePath` from it. The checkout's own URL gives the local files,
 * whatever the revision. Any other URL is fetched, if `--allow-remote` allows it.
 */
export function repositoryAt(session: Session, url: string, revision: string | undefined, way?: string): Promise<Tree> {
  if (session.ownAddress.is(url, way)) return Promise.resolve(session.checkout);
  const instead = ', or if that is this repository, add it as a git remote of the checkout.';
  ensureAllowed(url, session.options.allowRemote, 'the source is', instead);
  return fetchRepository(session, url, revision);
}

/** If the source follows another branch or a tag, a missing folder is not sized and is no error of this checkout. */
export function folderAt(session: Session, tree: Tree, way: string, revision = 'HEAD'): string {
  const isElsewhere = tree === session.checkout && !/^(?:HEAD|(?:refs\/heads\/)?(?:main|master))$/.test(revision);
  if (isElsewhere && entryAt(tree.resolve(tree.root, `./${way}`)) === undefined)
    throw new Unrendered(
      `its folder is not in this checkout, and it follows ${revision}. Run podfit on that revision.`,
    );
  return tree.folder(way);
}

/** The caller must have checked that the URL is allowed. Submodules are skipped, since their URLs may not be. */
export function fetchRepository(session: Session, url: string, revision = 'HEAD'): Promise<Tree> {
  return session.once(['git', url, revision], async () => {
    if (!/^\w[\w./+@-]*$/.test(revision)) throw new RenderError(`"${revision}" is not a branch, a tag or a commit.`);
    const cwd = session.newFolder();
    const git = (...args: string[]): Promise<string> =>
      session.runner.run({ tool: 'git', args, cwd, access: 'logins', explain: (stderr) => causeIn(stderr, []) });
    await git('init', '--quiet', '--template=');
    await git('fetch', '--quiet', '--depth=1', '--no-recurse-submodules', '--', url, revision);
    await git('-c', 'core.hooksPath=.git/none', 'checkout', '--quiet', 'FETCH_HEAD');
    return new Tree(cwd, session.options.base, () => undefined);
  });
}
