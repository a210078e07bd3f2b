import { basename, join, relative } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { isWithin } from '../../manifests/files/ancestors';
import { KUSTOMIZATION_FILES } from '../../kustomize/file';
import type { RenderedObject } from '../rendering';
import { INPUT_ROOT, ToolInput } from '../tools/tool-input';
import { toRelativePath, type FileTree } from '../tree';

/** Starts the names of the files that podfit writes itself. */
const OWN_PREFIX = 'podfit-staged-';

/** Where a staged file came from: a file of a repository, or an object that was rendered earlier. */
export type StagedOriginal = { readonly tree: FileTree; readonly path: string } | RenderedObject;

/**
 * A folder with copies of the files that one build needs, and nothing else. Kustomize runs there, so it sees
 * no symbolic link, and no kustomization that podfit has not checked and rewritten.
 */
export class StagingFolder {
  readonly input = new ToolInput();
  readonly originals = new Map<string, StagedOriginal>();
  /** Some file lies outside its kustomization's folder, which Kustomize accepts only with a flag. */
  loadsOutsideRoot = false;
  /** Kustomize needs the network, to download a file from an allowed URL. */
  downloads = false;
  private readonly roots = new Map<FileTree, string>();
  private readonly texts = new Map<string, string>();
  private written = 0;

  toStagedPath(tree: FileTree, path: string): string {
    const root = this.roots.get(tree) ?? join(INPUT_ROOT, `tree-${this.roots.size}.d`);
    this.roots.set(tree, root);
    return join(root, relative(tree.root, path));
  }

  /** Copies a file and returns its staged path. A missing file gets a path too, so that Kustomize reports it. */
  copy(tree: FileTree, path: string, from: string): string {
    // A copy must never replace a file that podfit has checked and written.
    const name = basename(path).toLowerCase();
    const isReserved = name.startsWith(OWN_PREFIX) || KUSTOMIZATION_FILES.some((each) => each.toLowerCase() === name);
    const stagedPath = this.toStagedPath(tree, path) + (isReserved ? '.copy' : '');
    if (!this.originals.has(stagedPath) && getFileType(path) === 'file') {
      this.input.addCopy(stagedPath, tree, path);
      this.originals.set(stagedPath, { tree, path });
    }
    this.loadsOutsideRoot ||= !isWithin(from, stagedPath);
    return stagedPath;
  }

  /** Writes an object under a numbered name, so that the same build always has the same input. */
  write(folder: string, value: JsonObject, original?: RenderedObject): string {
    const stagedPath = this.writeAs(folder, `${OWN_PREFIX}${this.written++}.yaml`, value);
    if (original) this.originals.set(stagedPath, original);
    return stagedPath;
  }

  writeAs(folder: string, name: string, value: JsonObject): string {
    const [stagedPath, text] = [join(folder, name), JSON.stringify(value)];
    this.input.addText(stagedPath, text);
    this.texts.set(stagedPath, text);
    return stagedPath;
  }

  readText(stagedPath: string): string | undefined {
    const original = this.originals.get(stagedPath);
    return original && 'tree' in original ? original.tree.text(original.path) : this.texts.get(stagedPath);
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
