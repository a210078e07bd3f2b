import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { isWithin } from '../../manifests/files/ancestors';
import { KUSTOMIZATION_FILES } from '../../kustomize/file';
import type { RenderedObject } from '../rendering';
import { copyFile, wayTo, type Tree } from '../tree';

/** Where a staged file came from: a file of a repository, or an object that was rendered earlier. */
export type Original = { readonly tree: Tree; readonly path: string } | RenderedObject;

/**
 * A temporary folder with copies of the files that one build needs, and nothing else. Kustomize runs there, so it sees
 * no symbolic link, and no kustomization that podfit has not checked and rewritten.
 */
export class Stage {
  readonly originals = new Map<string, Original>();
  /** Some file lies outside its kustomization's folder, which Kustomize accepts only with a flag. */
  reachesUp = false;
  /** Kustomize needs the network, to download a file from an allowed URL. */
  downloads = false;
  private readonly roots = new Map<Tree, string>();

  constructor(private readonly folder: string) {}

  placeOf(tree: Tree, path: string): string {
    const root = this.roots.get(tree) ?? join(this.folder, `tree-${this.roots.size}.d`);
    this.roots.set(tree, root);
    return join(root, relative(tree.root, path));
  }

  /** Copies a file and returns its staged path. A missing file gets a path too, so that Kustomize reports it. */
  copy(tree: Tree, path: string, from: string): string {
    const isReserved = KUSTOMIZATION_FILES.some((name) => name.toLowerCase() === basename(path).toLowerCase());
    const place = this.placeOf(tree, path) + (isReserved ? '.copy' : '');
    if (!this.originals.has(place) && entryAt(path) === 'file') {
      mkdirSync(dirname(place), { recursive: true });
      copyFile(path, place);
      this.originals.set(place, { tree, path });
    }
    this.reachesUp ||= !isWithin(from, place);
    return place;
  }

  /** Writes an object under a random name, which cannot collide with a file of the repository. */
  write(folder: string, value: JsonObject, original?: RenderedObject): string {
    const place = this.writeAs(folder, `podfit-${randomUUID()}.yaml`, value);
    if (original) this.originals.set(place, original);
    return place;
  }

  writeAs(folder: string, name: string, value: JsonObject): string {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), JSON.stringify(value));
    return join(folder, name);
  }

  /** Pairs the staged root of each repository with the name to show for it in messages. */
  get names(): [string, string][] {
    return [...this.roots].map(([tree, root]) => [root, tree.nameOf(tree.root)]);
  }
}

/** The leading `./` keeps Kustomize from taking the path for a URL. */
export function referenceTo(place: string, from: string): string {
  return `./${wayTo(from, place)}`;
}
