import { tmpdir } from 'node:os';
import { getSystemErrorMap } from 'node:util';

/** Node's own wording of these causes is missing or unclear. */
const CAUSES: Readonly<Record<string, string>> = {
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than ulimit -f or the file system allows',
};

/** Whether the operating system reported the error, as it does for a full disk. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException & { code: string } {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return typeof code === 'string' && typeof syscall === 'string';
}

/** Returns the cause in words, with its code: `no space left on device (ENOSPC)`. */
export function describeCause({ code = 'unknown cause', errno = 0 }: NodeJS.ErrnoException): string {
  const words = CAUSES[code] ?? getSystemErrorMap().get(errno)?.[1];
  return words === undefined ? code : `${words} (${code})`;
}

/** Whether the temporary folder is missing or full. podfit's other writes handle their own errors. */
export function isTempFolderError({ syscall, code = '' }: NodeJS.ErrnoException): boolean {
  return syscall === 'mkdtemp' || ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code);
}

export function describeTempFolderError(cause: string): string {
  return `The temporary folder ${tmpdir()} cannot be used: ${cause}. Set TMPDIR to another folder.`;
}

/** Explains a system error that no code handled. */
export function describeSystemError(error: NodeJS.ErrnoException): string {
  return isTempFolderError(error)
    ? describeTempFolderError(describeCause(error))
    : `${error.path ?? `The system call ${error.syscall ?? ''}`} cannot be used: ${describeCause(error)}.`;
}
