import { spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import type { Exclusion } from '../manifests/files/exclusions';
import { findProgram } from '../util/programs';
import { findGitRoot, isGitRoot } from './repository';

/**
 * Returns those of the absolute paths that git ignores in the checkout. A tracked file is never among them, so a pull
 * request cannot hide one by editing .gitignore. Without git, or outside a checkout, nothing is ignored.
 */
export function listIgnored(checkout: string, paths: readonly string[]): Set<string> {
  const git = paths.length > 0 && isGitRoot(checkout) ? findProgram('git') : undefined;
  if (git === undefined) return new Set();
  const { stdout, status } = spawnSync(git, ['-c', 'core.fsmonitor=false', 'check-ignore', '-z', '--stdin'], {
    cwd: checkout,
    input: paths.join('\0'),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  // git gives up on all paths if one lies in a submodule or behind a link.
  if (status === 128 && paths.length > 1) return new Set(paths.flatMap((path) => [...listIgnored(checkout, [path])]));
  return new Set(status === 0 ? stdout.split('\0').filter(Boolean) : []);
}

/** Whether the folder is a checkout that lies inside another and is ignored there, such as another branch's work tree. */
export function isIgnoredCheckout(folder: string): boolean {
  const outer = isGitRoot(folder) ? findGitRoot(dirname(folder)) : undefined;
  return outer !== undefined && listIgnored(outer, [folder]).size > 0;
}

/** Skips ignored checkouts. Other ignored files are still read, since pipelines render into them. */
export function createNestedCheckoutExclusion(base = '.'): Exclusion {
  return ({ name, isFolder, named }) => isFolder && name !== named && isIgnoredCheckout(resolve(base, name));
}
