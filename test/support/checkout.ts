import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { yaml } from './cli';
import { git, repository } from './render';

/** Writes files into a folder, as `repository` does. Null removes a file or a folder. */
export function write(cwd, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    if (content === null) rmSync(join(cwd, name), { recursive: true });
    else writeFileSync(join(cwd, name), typeof content === 'string' ? content : yaml(...[content].flat()));
  }
  return cwd;
}

export function committed(cwd) {
  git(cwd, 'add', '.');
  git(cwd, 'commit', '--quiet', '--allow-empty', '--message', 'Base');
  return cwd;
}

/** A checkout with `before` committed, and `after` written over it. */
export const change = (before, after) => write(committed(repository(before)), after);
