import { spawnSync } from 'node:child_process';
import { lstatSync } from 'node:fs';
import { dirname, relative } from 'node:path';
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
