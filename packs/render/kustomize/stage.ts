import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { isWithin } from '../../manifests/files/ancestors';
import { KUSTOMIZATION_FILES } from '../../kustomize/file';
import type { RenderedObject } from '../rendering';
import { copyFile, wayTo, type Tree } from '../tree';

/** What a file on the stage is a copy of. */
export type Original = { readonly tree: Tree; readonly path: string } | RenderedObject;

/**
 * A temporary folder that gets what one build needs and nothing else. Kustomize sees no link, and no kustomization
 * but those that podfit has vetted and written anew.
 */
export class Stage {
  readonly originals = new Map<string, Original>();
  /** A file lies outside the folder of its kustomization, which Kustomize takes only on request. */
  reachesUp = false;
  /** Kustomize is to download a file from an address that is allowed. */
  downloads = false;
  private readonly roots = new Map<Tree, string>();

  constructor(private readonly folder: string) {}

  placeOf(tree: Tree, path: string): string {
    const root = this.roots.get(tree) ?? join(this.folder, `tree-${this.roots.size}.d`);
    this.roots.set(tree, root);
    return join(root, relative(tree.root, path));
  }

  /** A file that is missing gets its place all the same, so that Kustomize says so. */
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

  /** Under a name that no file of the repository can take. */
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

  /** Each tree's place, and what to call it in a message. */
  get names(): [string, string][] {
    return [...this.roots].map(([tree, root]) => [root, tree.nameOf(tree.root)]);
  }
}

/** With the dot, Kustomize cannot take it for an address. */
export function referenceTo(place: string, from: string): string {
  return `./${wayTo(from, place)}`;
}
