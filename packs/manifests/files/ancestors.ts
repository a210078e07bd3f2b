import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { shellWord } from '../../../policies/util/shell';
import { readDocuments } from '../documents';
import { readSource, type Source } from './sources';

/** A folder, or a file in it, by the name that the user would write and by its absolute path. */
export interface Folder {
  readonly name: string;
  readonly path: string;
}

/** From the source's own folder up to the root. */
export function* foldersAbove({ name, path }: Pick<Source, 'name' | 'path'>): Generator<Folder> {
  if (path === undefined) return;
  let folder = { name: dirname(name), path: dirname(path) };
  for (; dirname(folder.path) !== folder.path; folder = { name: join(folder.name, '..'), path: dirname(folder.path) })
    yield folder;
  yield folder;
}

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

/** The folder as a tool's argument, which the tool takes neither for a flag nor for an address. */
export function folderWord({ name }: Folder): string {
  return shellWord(/^(?:-|github\.com|[^/]*[@:])/i.test(name) ? `./${name}` : name);
}

/** Undefined for a file that cannot be read. That is reported when the file is itself checked. */
export function textOf(file: Folder): string | undefined {
  try {
    return isFile(file.path) ? readSource({ ...file, isNamed: false }).text : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Undefined if the text is missing or broken. */
export function valuesIn(text: string | undefined): unknown[] | undefined {
  if (text === undefined) return undefined;
  const values: unknown[] = [];
  for (const document of readDocuments(text)) {
    if (document instanceof InputError) return undefined;
    values.push(document.value);
  }
  return values;
}
