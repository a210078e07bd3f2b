import { InputError } from '../../../policies/util/input-error';
import { entryAt } from '../../util/file-type';
import { findKustomizationFile } from '../../kustomize/file';
import {
  findReachable,
  readKustomizationGraph,
  type KustomizationLoader,
  type KustomizationNode,
} from '../../kustomize/graph';
import type { Folder } from '../../manifests/files/ancestors';
import { readRecipe } from '../kustomize/recipe';
import { Rendering } from '../rendering';
import type { Tree } from '../tree';

/**
 * Tells which files and folders the repository's kustomizations list, without building any. Errors are ignored here,
 * because the build of that kustomization reports them.
 */
export class Listings {
  private readonly nodes: ReadonlyMap<string, KustomizationNode>;

  /** For each file, the kustomization files that list it at any depth. */
  private readonly listedBy = new Map<string, string[]>();

  constructor(
    tree: Tree,
    /** The kustomization file of each folder that has one. */
    private readonly kustomizations: ReadonlyMap<string, string>,
  ) {
    const nodes = readKustomizationGraph([...kustomizations.keys()].map(toNamedPath), createLoader(tree));
    this.nodes = new Map(nodes.map((node) => [node.folder.path, node]));
    for (const [folder, own] of kustomizations)
      for (const file of this.filesOf(folder)) this.listedBy.set(file, [...(this.listedBy.get(file) ?? []), own]);
  }

  isListed(file: string): boolean {
    return this.listedBy.has(file);
  }

  /** Whether no other kustomization lists it. In a cycle each is a root, so that it is built and Kustomize reports the cycle. */
  isRoot(folder: string): boolean {
    const files = this.filesOf(folder);
    return (this.listedBy.get(this.kustomizations.get(folder) ?? '') ?? []).every((parent) => files.has(parent));
  }

  isComponent(folder: string): boolean {
    return this.nodes.get(folder)?.isComponent ?? false;
  }

  /** The folder's kustomization file, and every file that it lists at any depth. */
  filesOf(folder: string): Set<string> {
    const node = this.nodes.get(folder);
    const reachable = node ? findReachable(node) : [];
    return new Set(reachable.flatMap(({ file, files }) => [file, ...files].map(({ path }) => path)));
  }
}

function toNamedPath(path: string): Folder {
  return { name: path, path };
}

/** Reads through the tree, which refuses any path outside the repository. */
function createLoader(tree: Tree): KustomizationLoader {
  const resolve = (folder: Folder, path: string): Folder | undefined =>
    unlessFaulty(() => toNamedPath(tree.resolve(folder.path, path)));
  return {
    read(folder) {
      const name = findKustomizationFile(folder.path);
      const file = name === undefined ? undefined : resolve(folder, name);
      return file && { file, fields: unlessFaulty(() => readRecipe(tree, folder.path, new Rendering()))?.value ?? {} };
    },
    resolve(folder, { target }) {
      const listed = resolve(folder, target);
      const isPlainFolder = listed && entryAt(listed.path) === 'folder' && !findKustomizationFile(listed.path);
      return isPlainFolder ? undefined : listed;
    },
  };
}

function unlessFaulty<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
