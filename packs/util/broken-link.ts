import { readlinkSync } from 'node:fs';

/** What to say of a path that leads nowhere, if it is a link. */
export function describeDeadLink(path: string): string | undefined {
  try {
    return `It is a symbolic link to ${readlinkSync(path)}, which leads to no file or folder.`;
  } catch {
    return undefined;
  }
}
