import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { isWithin } from '../../manifests/files/ancestors';
import { KUSTOMIZATION_FILES } from '../../kustomize/file';
import type { RenderedObject } from '../rendering';
import { copyFile, toRelativePath, type FileTree } from '../tree';

/** Where a staged file came from: a file of a repository, or an object that was rendered earlier. */
export type StagedOriginal = { readonly tree: FileTree; readonly path: string } | RenderedObject;

/**
 * A temporary folder with copies of the files that one build needs, and nothing else. Kustomize runs there, so it sees
 * no symbolic link, and no kustomization that podfit has not checked and rewritten.
 */
export class StagingFolder {
  readonly originals = new Map<string, StagedOriginal>();
  /** Some file lies outside its kustomization's folder, which Kustomize accepts only with a flag. */
  loadsOutsideRoot = false;
  /** Kustomize needs the network, to download a file from an allowed URL. */
  downloads = false;
  private readonly roots = new Map<FileTree, string>();

  constructor(private readonly folder: string) {}

  toStagedPath(tree: FileTree, path: string): string {
    const root = this.roots.get(tree) ?? join(this.folder, `tree-${this.roots.size}.d`);
    this.roots.set(tree, root);
    return join(root, relative(tree.root, path));
  }

  /** Copies a file and returns its staged path. A missing file gets a path too, so that Kustomize reports it. */
  copy(tree: FileTree, path: string, from: string): string {
    const isReserved = KUSTOMIZATION_FILES.some((name) => name.toLowerCase() === basename(path).toLowerCase());
    const stagedPath = this.toStagedPath(tree, path) + (isReserved ? '.copy' : '');
    if (!this.originals.has(stagedPath) && getFileType(path) === 'file') {
      mkdirSync(dirname(stagedPath), { recursive: true });
      copyFile(path, stagedPath);
      this.originals.set(stagedPath, { tree, path });
    }
    this.loadsOutsideRoot ||= !isWithin(from, stagedPath);
    return stagedPath;
  }

  /** Writes an object under a random name, which cannot collide with a file of the repository. */
  write(folder: string, value: JsonObject, original?: RenderedObject): string {
    const stagedPath = this.writeAs(folder, `podfit-${randomUUID()}.yaml`, value);
    if (original) this.originals.set(stagedPath, original);
    return stagedPath;
  }

  writeAs(folder: string, name: string, value: JsonObject): string {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), JSON.stringify(value));
    return join(folder, name);
  }

  /** Pairs the staged root of each repository with the name to show for it in messages. */
  get displayNames(): [string, string][] {
    return [...this.roots].map(([tree, root]) => [root, tree.displayName(tree.root)]);
  }
}

/** The leading `./` keeps Kustomize from taking the path for a URL. */
export function toRelativeReference(stagedPath: string, from: string): string {
  return `./${toRelativePath(from, stagedPath)}`;
}
