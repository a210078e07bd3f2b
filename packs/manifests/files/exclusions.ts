import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type ignore from 'ignore';

/** A file or folder that may be excluded. `named` is the command-line path under which it was found. */
export interface Candidate {
  readonly name: string;
  readonly isFolder: boolean;
  readonly named: string;
}

/** Returns true for a file or folder that the search should skip. */
export type Exclusion = (candidate: Candidate) => boolean;

/** A stand-in parent for paths outside the settings file's folder, so that only globs for any depth match them. */
const ELSEWHERE = '\u0001';

/**
 * Builds the filter for `--exclude`, whose globs use .gitignore syntax. They are relative to the working directory, or
 * to the command-line path if that lies outside it. They also exclude paths that the user named.
 */
export function excludedByFlag(globs: readonly string[]): Exclusion {
  const matches = matcherFor(globs);
  return ({ name, isFolder, named }) =>
    matches(wayWithin('.', name) ?? relative(name === named && !isFolder ? dirname(named) : named, name), isFolder);
}

/**
 * Builds the filter for the `exclude` setting, whose globs are relative to the settings file's folder. It never
 * excludes a path that the user named, because that would be a silent pass.
 */
export function excludedBySetting(globs: readonly string[], folder: string): Exclusion {
  const matches = matcherFor(globs);
  return ({ name, isFolder, named }) =>
    name !== named &&
    matches(wayWithin(folder, name) ?? join(ELSEWHERE, relative(named, name)), isFolder) &&
    !matches(wayWithin(folder, named) ?? '', true);
}

function wayWithin(folder: string, name: string): string | undefined {
  const way = relative(resolve(folder), resolve(name));
  return way.split(sep)[0] === '..' || isAbsolute(way) ? undefined : way;
}

function matcherFor(globs: readonly string[]): (way: string, isFolder: boolean) => boolean {
  // Shells complete a path as ./vendor, which matches nothing in .gitignore syntax.
  const anchored = globs.map((glob) => glob.replace(/^(!?)\.\//, '$1/'));
  const list = (require('ignore') as typeof ignore)({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  return (way, isFolder) => way !== '' && list.ignores(way.split(sep).join('/') + (isFolder ? '/' : ''));
}
