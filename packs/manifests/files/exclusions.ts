import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type ignore from 'ignore';

/** A file or folder, by the name that the user would write, and the path on the command line that led to it. */
export interface Candidate {
  readonly name: string;
  readonly isFolder: boolean;
  readonly named: string;
}

export type Exclusion = (candidate: Candidate) => boolean;

/** Stands for the way to a path outside the settings' folder, where only a glob for any depth can hold. */
const ELSEWHERE = '\u0001';

/** `--exclude` starts at the working directory, or for a path outside it at that path. It holds for named paths too. */
export function excludedByFlag(globs: readonly string[]): Exclusion {
  const matches = matcherFor(globs);
  return ({ name, isFolder, named }) =>
    matches(wayWithin('.', name) ?? relative(name === named && !isFolder ? dirname(named) : named, name), isFolder);
}

/** The setting starts at its file's folder. It does not hide what the user names, as that would be a silent pass. */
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
  // A shell completes a path as ./vendor, which git would match with nothing.
  const anchored = globs.map((glob) => glob.replace(/^(!?)\.\//, '$1/'));
  const list = (require('ignore') as typeof ignore)({ ignorecase: false, allowRelativePaths: true }).add(anchored);
  return (way, isFolder) => way !== '' && list.ignores(way.split(sep).join('/') + (isFolder ? '/' : ''));
}
