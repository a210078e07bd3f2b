import { getFileType } from '../../util/file-type';
import { NotRenderedError } from '../rendering';
import type { RenderSession } from '../session';
import type { FileTree } from '../tree';
import { ensureAllowed } from './addresses';
import { fetchRepository } from './fetch-git';
import { isDefaultRevision } from './versions';

/**
 * Opens a git repository in order to read `relativePath` from it. The checkout's own URL gives the working tree, or in
 * a diff the revision's own files. Any other URL is fetched, if `--allow-remote` allows it.
 */
export function openRepository(
  session: RenderSession,
  url: string,
  revision: string | undefined,
  relativePath?: string,
): Promise<FileTree> {
  if (session.ownAddress.matches(url, relativePath))
    return Promise.resolve(session.run.ownRevisions.open(session.checkout, url, revision));
  const reasonSuffix =
    ', or if that is this repository, add it as a git remote of the checkout or to the setting localSources.';
  ensureAllowed(url, session.options, 'the source is', reasonSuffix);
  return fetchRepository(session, url, revision);
}

/** If the source follows another branch or a tag, a missing folder is not sized and is no error of this checkout. */
export function findSourceFolder(
  session: RenderSession,
  tree: FileTree,
  relativePath: string,
  revision = 'HEAD',
): string {
  const isElsewhere = tree === session.checkout && !isDefaultRevision(revision);
  if (isElsewhere && getFileType(tree.resolve(tree.root, `./${relativePath}`)) === undefined)
    throw new NotRenderedError(
      `its folder is not in this checkout, and it follows ${revision}. Run podfit on that revision.`,
    );
  return tree.folder(relativePath);
}
