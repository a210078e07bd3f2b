import { spawnSync } from 'node:child_process';
import { lstatSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { isWithin } from '../manifests/files/ancestors';
import { findProgram } from '../util/programs';
import { findGitRoot } from './repository';

/**
 * Whether a commit of the working directory's checkout can decide what is in a folder: git tracks a file in it, or the
 * way to it leads through a link in the checkout. If git cannot tell, the answer is yes.
 */
export function isControlledByCheckout(folder: string): boolean {
  const root = findGitRoot(process.cwd());
  if (root === undefined || !isWithin(root, folder)) return false;
  for (let path = folder; path !== root; path = dirname(path))
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false) return true;
  const args = ['ls-files', '--', `:(icase,literal)${relative(root, folder) || '.'}`];
  const { status, stdout } = spawnSync(findProgram('git') ?? 'git', args, { cwd: root, encoding: 'utf8' });
  return status !== 0 || stdout !== '';
}

/** Returns a test of whether git tracks a file. It lists each checkout once. Without git, nothing is tracked. */
export function createTrackedTest(): (path: string) => boolean {
  const filesByRoot = new Map<string, Set<string>>();
  return (path) => {
    const [root, git] = [findGitRoot(dirname(path)), findProgram('git')];
    if (root === undefined || git === undefined) return false;
    if (!filesByRoot.has(root)) {
      const args = ['-c', 'core.fsmonitor=false', 'ls-files', '-z'];
      const { status, stdout } = spawnSync(git, args, { cwd: root, encoding: 'utf8', maxBuffer: Infinity });
      filesByRoot.set(root, new Set(status === 0 ? stdout.split('\0').map((name) => join(root, name)) : []));
    }
    return filesByRoot.get(root)?.has(path) === true;
  };
}
