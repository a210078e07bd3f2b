import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { isControlledByCheckout } from '../../git/tracked-files';
import { sha256 } from '../../util/digest';
import { packFolder, unpackFolder } from './folder-archive';

const DIGEST_LENGTH = 64;
/** Matches the entries, and the temporary files that an interrupted run leaves. */
const OWN_FILE = /^[\da-f]{64}(?:\.[\da-f-]{36})?$/;
const MAX_UNUSED_MS = 30 * 24 * 3600 * 1000;

/** The folder in PODFIT_CACHE_DIR, or else the one for podfit in the user's cache folder. */
function findCacheFolder(): string {
  const { PODFIT_CACHE_DIR: own, XDG_CACHE_HOME: xdg, LOCALAPPDATA: windows } = process.env;
  if (own) return resolve(own);
  const native = process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
  const shared = [xdg, process.platform === 'win32' ? windows : undefined].find((path) => path && isAbsolute(path));
  return join(shared ?? native, 'podfit');
}

/**
 * Keeps downloads that cannot change between runs. Each is one file, which is named by the hash of its address and
 * starts with a checksum of that name and its content. A file appears by a rename, so a reader never sees half of one.
 * The cache only saves time: whatever goes wrong with it, podfit downloads again.
 */
export class DownloadCache {
  private isPruned = false;

  private constructor(
    private readonly folder: string,
    private readonly onNotice?: (text: string) => void,
  ) {}

  static open(onNotice?: (text: string) => void): DownloadCache | undefined {
    const folder = join(findCacheFolder(), 'downloads');
    // Some CI systems cache only folders inside the checkout, where a pull request could commit entries of its own.
    if (!isControlledByCheckout(folder)) return new DownloadCache(folder, onNotice);
    onNotice?.(`The download cache in ${folder} is not used, because it holds files or links of the checkout.`);
    return undefined;
  }

  /** Unpacks an entry into an empty folder, and returns whether it had a valid one. */
  restore(key: string, destination: string): boolean {
    const name = sha256(key);
    const file = join(this.folder, name);
    const content = ignoreFileError(() => readFileSync(file));
    if (content === undefined) return false;
    const archive = content.subarray(DIGEST_LENGTH);
    if (content.toString('latin1', 0, DIGEST_LENGTH) !== sha256(name, archive)) return false;
    ignoreFileError(() => {
      utimesSync(file, new Date(), new Date());
    });
    return unpackFolder(archive, destination);
  }

  save(key: string, source: string): void {
    const name = sha256(key);
    const temporary = join(this.folder, `${name}.${randomUUID()}`);
    const isSaved = ignoreFileError(() => {
      const archive = packFolder(source);
      if (archive === undefined) return true;
      // A download may have needed a login, so other users of the machine cannot read it.
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(temporary, Buffer.concat([Buffer.from(sha256(name, archive)), archive]), { mode: 0o600 });
      renameSync(temporary, join(this.folder, name));
      return true;
    });
    if (!isSaved) this.onNotice?.(`Downloads are not kept, because ${this.folder} cannot be written.`);
    ignoreFileError(() => {
      rmSync(temporary, { force: true });
      this.prune();
    });
  }

  /** Removes the entries that no run has used for a long time, since each new chart version adds one. */
  private prune(): void {
    if (this.isPruned) return;
    this.isPruned = true;
    for (const name of readdirSync(this.folder).filter((each) => OWN_FILE.test(each))) {
      const file = join(this.folder, name);
      if (Date.now() - statSync(file).mtimeMs > MAX_UNUSED_MS) rmSync(file, { force: true });
    }
  }
}

function ignoreFileError<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === undefined) throw error;
    return undefined;
  }
}
