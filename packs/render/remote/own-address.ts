import { join } from 'node:path';
import { getFileType } from '../../util/file-type';
import { isWithin } from '../../manifests/files/ancestors';
import { getGlobPrefix, isGlob } from '../globs';
import { listRemoteUrls, normalizeGitUrl } from '../../git/repository';
import type { FileTree } from '../tree';

/** Matches a normalized URL that starts with a host name, which a path on disk or an SSH alias does not. */
const NAMES_HOST = /^[^/.][^/]*\.[^/]+\//;

/**
 * Decides whether the URL in an Argo CD Application or a Flux source refers to the checkout itself. If so, podfit reads
 * the local files and fetches nothing.
 */
export class OwnAddress {
  private known: string[] | undefined;
  /** For each URL that did not match, the paths that were requested from it and whether the checkout has each. */
  private readonly evidence = new Map<string, { url: string; paths: Map<string, boolean> }>();

  constructor(
    private readonly checkout: FileTree,
    private readonly remotes?: readonly string[],
    private readonly localSources: readonly string[] = [],
  ) {}

  /** Whether the setting `localSources` has this address, or this Flux source as `KIND/NAME`. */
  isListed(source: string): boolean {
    return this.localSources.some((each) => normalizeGitUrl(each) === normalizeGitUrl(source));
  }

  /** `relativePath` is the path or glob requested from that repository. It is recorded as evidence for `infer`. */
  matches(url: string, relativePath = '.'): boolean {
    const key = normalizeGitUrl(url);
    if (this.keys.includes(key) || this.isListed(url)) return true;
    const { root } = this.checkout;
    const path = join(
      root,
      isGlob(relativePath) ? getGlobPrefix(relativePath).replace(/[^/]*$/, '.') : relativePath,
      '.',
    );
    // Every repository has a root, so a request for the root is no evidence.
    if (!isWithin(path, root) && isWithin(root, path)) {
      const { paths } = this.evidence.get(key) ?? { paths: new Map<string, boolean>() };
      this.evidence.set(key, { url, paths: paths.set(path, getFileType(path) !== undefined) });
    }
    return false;
  }

  /**
   * Guesses the checkout's URL when no git remote names a host. It picks the URL for which the checkout has the most
   * requested paths, and at least half of them. That URL is returned, and matches from then on.
   */
  infer(): string | undefined {
    if (this.keys.some((key) => NAMES_HOST.test(key))) return undefined;
    const [best, second] = [...this.evidence.values()]
      .map(({ url, paths }) => ({ url, requested: paths.size, found: [...paths.values()].filter(Boolean).length }))
      .filter(({ requested, found }) => 2 * found >= requested)
      .sort((a, b) => b.found - a.found);
    if (best === undefined || best.found === second?.found) return undefined;
    this.keys.push(normalizeGitUrl(best.url));
    return best.url;
  }

  private get keys(): string[] {
    return (this.known ??= (this.remotes ?? listRemoteUrls(this.checkout.root)).map(normalizeGitUrl));
  }
}
