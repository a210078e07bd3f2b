import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { shellWord } from '../../../policies/util/shell';
import { readDocuments } from '../documents';
import { readSource, type Source } from './sources';

/** A folder or a file, with the name that is shown to the user and its absolute path. */
export interface Folder {
  readonly name: string;
  readonly path: string;
}

/** Yields the file's own folder and then each ancestor, up to the root of the file system. */
export function* foldersAbove({ name, path }: Pick<Source, 'name' | 'path'>): Generator<Folder> {
  if (path === undefined) return;
  let folder = { name: dirname(name), path: dirname(path) };
  for (; dirname(folder.path) !== folder.path; folder = { name: join(folder.name, '..'), path: dirname(folder.path) })
    yield folder;
  yield folder;
}

/** Resolves a path against a folder, keeping both the display name and the absolute path. */
export function inFolder({ name, path }: Folder, way: string): Folder {
  return { name: isAbsolute(way) ? way : join(name, way), path: resolve(path, way) };
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Formats a folder as a shell argument that a tool cannot mistake for a flag or a remote address. */
export function folderWord({ name }: Folder): string {
  return shellWord(/^(?:-|github\.com|[^/]*[@:])/i.test(name) ? `./${name}` : name);
}

/** Returns a file's text, or undefined if it cannot be read. That error is reported when the file itself is checked. */
export function textOf(file: Folder): string | undefined {
  try {
    return isFile(file.path) ? readSource({ ...file, isNamed: false }).text : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Returns the value of each document in a text, or undefined if the text is missing or does not parse. */
export function valuesIn(text: string | undefined): unknown[] | undefined {
  if (text === undefined) return undefined;
  const values: unknown[] = [];
  for (const document of readDocuments(text)) {
    if (document instanceof InputError) return undefined;
    values.push(document.value);
  }
  return values;
}
