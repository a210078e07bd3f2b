import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { getFileType } from '../../util/file-type';
import type { Rendering } from '../rendering';
import { FileTree } from '../tree';

/**
 * The files of another revision of the checkout's own repository. Their lines mean nothing in the working tree, so
 * findings point at the object that names the revision, as for a download.
 */
export class RevisionTree extends FileTree {
  constructor(
    root: string,
    private readonly checkout: FileTree,
  ) {
    super(root, root, () => undefined);
  }

  /**
   * The working tree's version of a file is what a later revision will deploy, and so are the files that were added
   * beside it. They are marked as used, or they would be counted again as a target of their own.
   */
  override markUsed(path: string, rendering: Rendering): void {
    const current = join(this.checkout.root, relative(this.root, path));
    rendering.usedFiles.add(current);
    const folder = dirname(current);
    for (const name of getFileType(folder) === 'folder' ? readdirSync(folder) : [])
      if (!existsSync(join(dirname(path), name))) rendering.usedFiles.add(join(folder, name));
  }
}
