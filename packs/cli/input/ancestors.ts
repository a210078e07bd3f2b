import { dirname, join } from 'node:path';
import type { Source } from './sources';

/** A folder, by the name that the user would write and by its absolute path. */
export interface Folder {
  readonly name: string;
  readonly path: string;
}

/** From the source's own folder up to the root. */
export function* foldersAbove({ name, path }: Source): Generator<Folder> {
  if (path === undefined) return;
  let folder = { name: dirname(name), path: dirname(path) };
  for (; dirname(folder.path) !== folder.path; folder = { name: join(folder.name, '..'), path: dirname(folder.path) })
    yield folder;
  yield folder;
}
