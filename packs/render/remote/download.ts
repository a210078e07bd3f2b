import type { RenderSession } from '../session';
import { withoutLogin } from '../tools/error-summary';
import { FileTree } from '../tree';

export interface Download {
  /** The address, and everything else that decides what it serves. */
  readonly key: readonly (string | boolean | undefined)[];
  /** It is an exact version, a digest or a commit, so it is kept between runs. */
  readonly isImmutable: boolean;
  /** Fills the empty folder, or throws. */
  readonly fetch: (folder: string) => Promise<void>;
}

/**
 * Downloads something once in a run, or takes it from the cache. The caller must have checked that the address is
 * allowed, since the cache would serve it either way.
 */
export function download({ run, options }: RenderSession, { key, isImmutable, fetch }: Download): Promise<FileTree> {
  return run.once(['download', ...key], async () => {
    const cache = isImmutable ? run.downloadCache : undefined;
    const cacheKey = withoutLogin(JSON.stringify(key, null, 1));
    let folder = run.newFolder();
    if (!cache?.restore(cacheKey, folder)) {
      // A restore that failed may have left files behind.
      folder = run.newFolder();
      await fetch(folder);
      cache?.save(cacheKey, folder);
    }
    return new FileTree(folder, options.base, () => undefined);
  });
}
