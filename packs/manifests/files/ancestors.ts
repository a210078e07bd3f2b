import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import { quoteForShell } from '../../../policies/util/shell';
import { readDocuments } from '../documents';
import { readSource, type InputSource } from './sources';

/** A folder or a file, with the name that is shown to the user and its absolute path. */
export interface NamedPath {
  readonly name: string;
  readonly path: string;
}

/** Yields the file's own folder and then each ancestor, up to the root of the file system. */
export function* listAncestors({ name, path }: Pick<InputSource, 'name' | 'path'>): Generator<NamedPath> {
  if (path === undefined) return;
  let folder = { name: dirname(name), path: dirname(path) };
  for (; dirname(folder.path) !== folder.path; folder = { name: join(folder.name, '..'), path: dirname(folder.path) })
    yield folder;
  yield folder;
}

/** Resolves a path against a folder, keeping both the display name and the absolute path. */
export function joinNamedPath({ name, path }: NamedPath, relativePath: string): NamedPath {
  return {
    name: isAbsolute(relativePath) ? relativePath : join(name, relativePath),
    path: resolve(path, relativePath),
  };
}

export function isWithin(folder: string, path: string): boolean {
  const relativePath = relative(folder, path);
  return relativePath.split(sep)[0] !== '..' && !isAbsolute(relativePath);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Formats a folder as a shell argument that a tool cannot mistake for a flag or a remote address. */
export function quoteFolder({ name }: NamedPath): string {
  return quoteForShell(/^(?:-|github\.com|[^/]*[@:])/i.test(name) ? `./${name}` : name);
}

/** Returns a file's text, or undefined if it cannot be read. That error is reported when the file itself is checked. */
export function tryReadText(file: NamedPath): string | undefined {
  try {
    return isFile(file.path) ? readSource({ ...file, isNamed: false }).text : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Returns the value of each document in a text, or undefined if the text is missing or does not parse. */
export function tryParseValues(text: string | undefined): unknown[] | undefined {
  if (text === undefined) return undefined;
  const values: unknown[] = [];
  for (const document of readDocuments(text)) {
    if (document instanceof InputError) return undefined;
    values.push(document.value);
  }
  return values;
}
