import { listSome } from '../../../policies/util/words';
import { LocalRefs } from '../../git/refs';
import type { FileTree } from '../tree';
import { isDefaultRevision } from './versions';
import { RevisionTree } from './revision-tree';

/** Gives the files of other revisions of the checkout's own repository. Only `diff` has one. */
export interface RevisionProvider {
  /** Returns the real path of a folder with the revision's files, or undefined to use the working tree. */
  open(url: string, revision: string): string | undefined;
}

/** Opens the revisions that sources name of the checkout's own repository, and remembers where it could not. */
export class OwnRevisions {
  provider: RevisionProvider | undefined;
  private readonly trees = new Map<string, FileTree>();
  /** The revisions that the working tree stood in for. */
  private readonly replaced = new Set<string>();
  private isReported = false;

  open(checkout: FileTree, url: string, revision = 'HEAD'): FileTree {
    const folder = this.provider?.open(url, revision);
    if (folder === undefined) {
      if (!isDefaultRevision(revision)) this.replaced.add(revision);
      return checkout;
    }
    this.replaced.delete(revision);
    const key = `${folder}\0${checkout.root}`;
    const tree = this.trees.get(key) ?? new RevisionTree(folder, checkout);
    this.trees.set(key, tree);
    return tree;
  }

  /** Says once in a run which revisions were not rendered. One that is checked out in `root` needs no word. */
  describeReplaced(root: string): string | undefined {
    if (this.isReported || this.replaced.size === 0) return undefined;
    this.isReported = true;
    const refs = new LocalRefs(root);
    const isCheckedOut = (name: string): boolean =>
      [refs.find(name)?.commit, refs.resolve(`refs/heads/${name}`)].includes(refs.resolve('HEAD') ?? '');
    const names = [...this.replaced].filter((name) => !isCheckedOut(name)).sort();
    if (names.length === 0) return undefined;
    const revisions = `${names.length === 1 ? 'revision' : 'revisions'} ${listSome(names, 5)}`;
    return `The working tree is rendered in place of the ${revisions} of this repository, so a cluster may run something else.`;
  }
}
