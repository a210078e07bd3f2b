import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type ignore from 'ignore';

/** A file or folder that may be excluded. `named` is the command-line path under which it was found. */
export interface FoundPath {
  readonly name: string;
  readonly isFolder: boolean;
  readonly named: string;
}

/** Returns true for a file or folder that the search should skip. */
export type Exclusion = (candidate: FoundPath) => boolean;

/** A stand-in parent for paths outside the settings file's folder, so that only globs for any depth match them. */
const ELSEWHERE = '\u0001';

/**
 * Builds the filter for `--exclude`, whose globs use .gitignore syntax. They are relative to the working directory, or
 * to the command-line path if that lies outside it. They also exclude paths that the user named.
 */
export function createFlagExclusion(globs: readonly string[]): Exclusion {
  const matches = compileIgnoreGlobs(globs);
  return ({ name, isFolder, named }) =>
    matches(
      relativeIfWithin('.', name) ?? relative(name === named && !isFolder ? dirname(named) : named, name),
      isFolder,
    );
}

/**
 * Builds the filter for the `exclude` setting, whose globs are relative to the settings file's folder. It never
 * excludes a path that the user named, because that would be a silent pass.
 */
export function createSettingExclusion(globs: readonly string[], folder: string): Exclusion {
  const matches = compileIgnoreGlobs(globs);
  return ({ name, isFolder, named }) =>
    name !== named &&
    matches(relativeIfWithin(folder, name) ?? join(ELSEWHERE, relative(named, name)), isFolder) &&
    !matches(relativeIfWithin(folder, named) ?? '', true);
}

function relativeIfWithin(folder: string, name: string): string | undefined {
  const relativePath = relative(resolve(folder), resolve(name));
  return relativePath.split(sep)[0] === '..' || isAbsolute(relativePath) ? undefined : relativePath;
}

function compileIgnoreGlobs(globs: readonly string[]): (relativePath: string, isFolder: boolean) => boolean {
  // Shells complete a path as ./vendor, which matches nothing in .gitignore syntax.
  const anchored = globs.map((glob) => glob.replace(/^(!?)\.\//, '$1/'));
  const list = (require('ignore') as typeof ignore)({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  return (relativePath, isFolder) =>
    relativePath !== '' && list.ignores(relativePath.split(sep).join('/') + (isFolder ? '/' : ''));
}
