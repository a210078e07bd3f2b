import { statSync } from 'node:fs';

/** Follows symbolic links. The result is undefined for a missing path, and for a pipe, a socket or a device. */
export function getFileType(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : undefined;
  } catch {
    return undefined;
  }
}
