import { InputError } from '../../../policies/util/input-error';
import { getFileType } from '../../util/file-type';
import { findKustomizationFile } from '../../kustomize/file';
import {
  findReachable,
  readKustomizationGraph,
  type KustomizationLoader,
  type KustomizationNode,
} from '../../kustomize/graph';
import type { NamedPath } from '../../manifests/files/ancestors';
import { loadKustomization } from '../kustomize/config';
import { Rendering } from '../rendering';
import type { FileTree } from '../tree';

/**
 * Tells which files and folders the repository's kustomizations list, without building any. Errors are ignored here,
 * because the build of that kustomization reports them.
 */
export class KustomizationIndex {
  private readonly nodes: ReadonlyMap<string, KustomizationNode>;

  /** For each file, the kustomization files that list it at any depth. */
  private readonly listedBy = new Map<string, string[]>();

  constructor(
    tree: FileTree,
    /** The kustomization file of each folder that has one. */
    private readonly kustomizations: ReadonlyMap<string, string>,
  ) {
    const nodes = readKustomizationGraph([...kustomizations.keys()].map(toNamedPath), createLoader(tree));
    this.nodes = new Map(nodes.map((node) => [node.folder.path, node]));
    for (const [folder, own] of kustomizations)
      for (const file of this.listFiles(folder)) this.listedBy.set(file, [...(this.listedBy.get(file) ?? []), own]);
  }

  isListed(file: string): boolean {
    return this.listedBy.has(file);
  }

  /** Returns the other kustomization files that list the file, at any depth. */
  listParents(file: string): string[] {
    return (this.listedBy.get(file) ?? []).filter((parent) => parent !== file);
  }

  /** Whether no other kustomization lists it. In a cycle each is a root, so that it is built and Kustomize reports the cycle. */
  isRoot(folder: string): boolean {
    const files = this.listFiles(folder);
    return (this.listedBy.get(this.kustomizations.get(folder) ?? '') ?? []).every((parent) => files.has(parent));
  }

  isComponent(folder: string): boolean {
    return this.nodes.get(folder)?.isComponent ?? false;
  }

  /** The folder's kustomization file, and every file that it lists at any depth. */
  listFiles(folder: string): Set<string> {
    const node = this.nodes.get(folder);
    const reachable = node ? findReachable(node) : [];
    return new Set(reachable.flatMap(({ file, files }) => [file, ...files].map(({ path }) => path)));
  }
}

function toNamedPath(path: string): NamedPath {
  return { name: path, path };
}

/** Reads through the tree, which refuses any path outside the repository. */
function createLoader(tree: FileTree): KustomizationLoader {
  const resolve = (folder: NamedPath, path: string): NamedPath | undefined =>
    ignoreInputError(() => toNamedPath(tree.resolve(folder.path, path)));
  return {
    read(folder) {
      const name = findKustomizationFile(folder.path);
      const file = name === undefined ? undefined : resolve(folder, name);
      return (
        file && {
          file,
          fields: ignoreInputError(() => loadKustomization(tree, folder.path, new Rendering()))?.value ?? {},
        }
      );
    },
    resolve(folder, { target }) {
      const listed = resolve(folder, target);
      const isPlainFolder = listed && getFileType(listed.path) === 'folder' && !findKustomizationFile(listed.path);
      return isPlainFolder ? undefined : listed;
    },
  };
}

function ignoreInputError<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
