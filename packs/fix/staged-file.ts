import { createHash } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { describeCause, isSystemError } from '../util/system-error';

const OWNER_MAY_WRITE = 0o200;

/** Says why `podfit fix` must leave a file alone, in words that can follow its name. */
export function explainUnwritable(path: string): string | undefined {
  try {
    const { mode, nlink } = statSync(path);
    // Root may write any file, and anyone who may write the folder can replace one. Both should respect the mode.
    if ((mode & OWNER_MAY_WRITE) === 0) return 'is read-only';
    if (nlink > 1) return 'has another hard link, which an edit would either change too or split off';
    accessSync(path, constants.W_OK);
    return undefined;
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return error.code === 'ENOENT' ? 'was deleted while podfit ran' : `cannot be written: ${describeCause(error)}`;
  }
}

/**
 * The new content of a file, written beside it and ready to take its place in one step. The temporary file has a fixed
 * name, so it also locks the file against a second run of podfit, as git's `index.lock` does.
 */
export class StagedFile {
  private readonly target: string;
  private readonly temporary: string;
  private hasTemporary = false;
  private hasSameOwner = false;

  /** A symbolic link stays, and the file that it leads to is replaced. `before` is the content that was edited. */
  constructor(
    path: string,
    private readonly before: Buffer,
    private readonly after: Buffer,
  ) {
    const reason = explainUnwritable(path);
    if (reason !== undefined) throw new InputError(`It ${reason}.`);
    this.target = realpathSync(path);
    // The file's own name may be too long to add to.
    const id = createHash('sha256').update(basename(this.target)).digest('hex').slice(0, 16);
    this.temporary = join(dirname(this.target), `.podfit-${id}.tmp`);
  }

  stage(): void {
    const stats = statSync(this.target);
    const descriptor = this.lock();
    try {
      writeFileSync(descriptor, this.after);
      this.hasSameOwner = copyOwner(stats, descriptor);
      fchmodSync(descriptor, stats.mode);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  /** Throws if an editor or another run has saved the file since podfit read it. */
  ensureUnchanged(): void {
    if (!readFileSync(this.target).equals(this.before))
      throw new InputError('It changed while podfit ran. Run podfit again.');
  }

  commit(): void {
    if (this.hasSameOwner) {
      renameSync(this.temporary, this.target);
      this.hasTemporary = false;
      return;
    }
    // Only the file itself can keep an owner or a group that this user cannot assign. Deleting the temporary file's
    // content first frees the space that the new content needs.
    writeFileSync(this.temporary, '');
    try {
      overwrite(this.target, this.after);
    } catch (error) {
      overwrite(this.target, this.before);
      throw error;
    }
  }

  /** Deletes the temporary file, which releases the lock. */
  discard(): void {
    if (this.hasTemporary) rmSync(this.temporary, { force: true });
    this.hasTemporary = false;
  }

  private lock(): number {
    try {
      const descriptor = openSync(this.temporary, 'wx', 0o600);
      this.hasTemporary = true;
      return descriptor;
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw new InputError(
        error.code === 'EEXIST'
          ? `Another run of podfit is writing it. If none is, delete ${this.temporary}.`
          : `Its folder cannot be written: ${describeCause(error)}.`,
      );
    }
  }
}

/** Returns whether the open file now has the same owner and group. Only root can assign any. */
function copyOwner({ uid, gid }: Stats, descriptor: number): boolean {
  const own = fstatSync(descriptor);
  try {
    if (own.uid !== uid || own.gid !== gid) fchownSync(descriptor, uid, gid);
    return true;
  } catch {
    return false;
  }
}

/** The file is cut to its new length last, so that it keeps its disk space if the write fails. */
function overwrite(path: string, bytes: Buffer): void {
  const descriptor = openSync(path, 'r+');
  try {
    writeFileSync(descriptor, bytes);
    ftruncateSync(descriptor, bytes.length);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
