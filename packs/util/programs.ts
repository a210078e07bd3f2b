import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { getFileType } from './file-type';

/**
 * Lists the folders of PATH. Relative entries are dropped, since they could find a program in the checked repository.
 */
export function listPathFolders(): string[] {
  return (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
}

export function findProgram(name: string): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return listPathFolders()
    .map((folder) => join(folder, file))
    .find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return getFileType(path) === 'file';
  } catch {
    return false;
  }
}
