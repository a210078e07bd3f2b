import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, sep } from 'node:path';
import { InputError } from '../../../policies/input-error';
import { mayBeManifest } from './sources';

const SYMLINK_MODE = '120000';

function git(
  args: readonly string[],
  failure: string,
  options: { env?: NodeJS.ProcessEnv; input?: string; cwd?: string } = {},
): string {
  const { status, stdout, error } = spawnSync('git', args, { encoding: 'utf8', maxBuffer: Infinity, ...options });
  if (error) throw new InputError(`--base needs git, which could not be run: ${error.message}`);
  if (status !== 0) throw new InputError(failure);
  return stdout;
}

/**
 * Lays out the manifests of a commit in a temporary folder, and calls `use` with the place there of the working
 * directory. The checkout and its index are not touched.
 */
export function withCommit<Result>(ref: string, paths: readonly string[], use: (folder: string) => Result): Result {
  const [top = '', prefix = ''] = git(
    ['rev-parse', '--show-toplevel', '--show-prefix'],
    '--base needs a git checkout, and this is none.',
  ).split('\n');
  const outside = paths.find((path) => join(prefix, path).split(sep)[0] === '..');
  if (outside !== undefined) throw new InputError(`${outside} is outside the git checkout.`);
  const unknown = `"${ref}" is not a commit in this checkout. In a shallow clone, fetch it first.`;
  const commit = git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`], unknown).trim();
  const scratch = mkdtempSync(join(tmpdir(), 'podfit-base-'));
  try {
    const failure = `git could not read the files of ${ref}.`;
    const options = { cwd: top, env: { ...process.env, GIT_INDEX_FILE: join(scratch, 'index') } };
    git(['read-tree', commit], failure, options);
    const entries = git(['ls-files', '--stage', '-z'], failure, options).split('\0');
    const files = entries.flatMap((entry) => {
      const file = entry.slice(entry.indexOf('\t') + 1);
      return entry.startsWith(SYMLINK_MODE) || mayBeManifest(basename(file)) ? `${file}\0` : [];
    });
    const tree = join(scratch, 'tree');
    git(['checkout-index', `--prefix=${tree}/`, '-z', '--stdin'], failure, { ...options, input: files.join('') });
    mkdirSync(join(tree, prefix), { recursive: true });
    return use(join(tree, prefix));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
