import { join } from 'node:path';
import { isWithin } from '../../manifests/files/ancestors';
import { fixedStartOf, isGlob } from '../globs';
import { remotesOf, repositoryKey } from '../../git/repository';
import { entryAt, type Tree } from '../tree';

/** A path on disk names no host, and neither does an alias from the user's SSH configuration. */
const NAMES_HOST = /^[^/.][^/]*\.[^/]+\//;

/** Tells whether an address in an Application or a Flux source is that of the checkout. */
export class OwnAddress {
  private known: string[] | undefined;
  /** For each other address, whether the checkout has each of the paths that were asked of it. */
  private readonly evidence = new Map<string, { url: string; paths: Map<string, boolean> }>();

  constructor(
    private readonly checkout: Tree,
    private readonly remotes?: readonly string[],
  ) {}

  /** `way` is the path or the glob that is wanted from there. */
  is(url: string, way = '.'): boolean {
    const key = repositoryKey(url);
    if (this.keys.includes(key)) return true;
    const { root } = this.checkout;
    const path = join(root, isGlob(way) ? fixedStartOf(way).replace(/[^/]*$/, '.') : way, '.');
    // Every repository has a root, so that proves nothing.
    if (!isWithin(path, root) && isWithin(root, path)) {
      const { paths } = this.evidence.get(key) ?? { paths: new Map<string, boolean>() };
      this.evidence.set(key, { url, paths: paths.set(path, entryAt(path) !== undefined) });
    }
    return false;
  }

  /**
   * Where git cannot tell, the checkout is taken for the repository of which it has the most paths, and half of them
   * at least. Gives the address that counts as its own from now on.
   */
  infer(): string | undefined {
    if (this.keys.some((key) => NAMES_HOST.test(key))) return undefined;
    const [best, second] = [...this.evidence.values()]
      .map(({ url, paths }) => ({ url, asked: paths.size, found: [...paths.values()].filter(Boolean).length }))
      .filter(({ asked, found }) => 2 * found >= asked)
      .sort((a, b) => b.found - a.found);
    if (best === undefined || best.found === second?.found) return undefined;
    this.keys.push(repositoryKey(best.url));
    return best.url;
  }

  private get keys(): string[] {
    return (this.known ??= (this.remotes ?? remotesOf(this.checkout.root)).map(repositoryKey));
  }
}
