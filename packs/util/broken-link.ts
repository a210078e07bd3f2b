import { readlinkSync } from 'node:fs';

/** Explains a "no such file" error that a broken symbolic link caused. Returns undefined if the path is no link. */
export function describeBrokenLink(path: string): string | undefined {
  try {
    return `It is a symbolic link to ${readlinkSync(path)}, which leads to no file or folder.`;
  } catch {
    return undefined;
  }
}
