import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { scratch } from './tools';

/** Without the variables of the `npm test` that is running, as in a user's own shell. */
export const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$)/.test(name)),
);

export function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', env: USER_ENV, stdio: ['ignore', 'pipe', 'pipe'] });
}

export function npmInstall(cwd, ...args) {
  return run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
}

export function commitAll(cwd) {
  run(cwd, 'git', 'init', '--quiet');
  run(cwd, 'git', 'add', '.');
  run(
    cwd,
    'git',
    '-c',
    'user.name=podfit',
    '-c',
    'user.email=podfit@example.com',
    'commit',
    '--quiet',
    '--message',
    'Snapshot',
  );
  return cwd;
}

/** A git repository with the working tree's files and nothing built. */
export function snapshot() {
  const folder = scratch();
  const files = run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files)
    if (file !== '' && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  return commitAll(folder);
}

export function packTarball() {
  const folder = snapshot();
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  return join(folder, run(folder, 'npm', 'pack', '--silent').trim());
}
