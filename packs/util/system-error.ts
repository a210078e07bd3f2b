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

/** Explains a system error that no code handled. Apart from the user's own files, podfit writes only temporary ones. */
export function describeSystemError(error: NodeJS.ErrnoException): string {
  const { path, syscall = '', code = '' } = error;
  const isOutOfSpace = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code);
  if (syscall === 'mkdtemp' || (isOutOfSpace && (path === undefined || syscall === 'copyfile' || isTemporary(path))))
    return `The temporary folder ${tmpdir()} cannot be used: ${describeCause(error)}. Set TMPDIR to another folder.`;
  return `${path ?? `The system call ${syscall}`} cannot be used: ${describeCause(error)}.`;
}

function isTemporary(path: string): boolean {
  return /[\\/]podfit-\w+-\w{6}[\\/]/.test(path);
}
