import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readlinkSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../../../policies/basics/input-error';
import { isWithin } from './ancestors';
import { mayBeManifest } from './sources';

const SYMLINK_MODE = '120000';
const SUBMODULE_MODE = '160000';

/** A commit's manifests, and what keeps the working tree's from being compared with files that git never had. */
export interface Base {
  /** The place of the working directory in the commit's files. */
  readonly folder: string;
  /** The files and folders of the working tree that git ignores, by real path. */
  readonly ignored: ReadonlySet<string>;
}

interface Layout {
  readonly ref: string;
  readonly scratch: string;
  /** Where a path of the working tree has its counterpart. One outside the checkout is the same on both sides. */
  readonly counterpart: (path: string) => string;
  /** The real paths that the user named, which are read whatever their names end in. */
  readonly named: readonly string[];
  readonly ignored: Set<string>;
}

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

function realOrSame(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** Lays out the manifests of a commit in a temporary folder. The checkout and its index are not touched. */
export function withCommit<Result>(ref: string, paths: readonly string[], use: (base: Base) => Result): Result {
  const [top = '', prefix = ''] = git(
    ['rev-parse', '--show-toplevel', '--show-prefix'],
    '--base needs a git checkout, and this is none.',
  ).split('\n');
  const outside = paths.find((path) => !isWithin(top, join(top, prefix, path)));
  if (outside !== undefined) throw new InputError(`${outside} is outside the git checkout.`);
  const unknown = `"${ref}" is not a commit in this checkout. In a shallow clone, fetch it first.`;
  const commit = git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`], unknown).trim();
  const scratch = mkdtempSync(join(tmpdir(), 'podfit-base-'));
  try {
    const counterpart = (path: string): string =>
      isWithin(top, path) ? join(scratch, 'tree', relative(top, path)) : path;
    const named = paths.map((path) => realOrSame(join(top, prefix, path)));
    const ignored = new Set<string>();
    layOut(top, commit, `git could not read the files of ${ref}.`, { ref, scratch, counterpart, named, ignored });
    const folder = counterpart(join(top, prefix));
    mkdirSync(folder, { recursive: true });
    return use({ folder, ignored });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** `top` is the checkout, or one of its submodules. */
function layOut(top: string, commit: string, failure: string, layout: Layout): void {
  const { ref, scratch, counterpart, named, ignored } = layout;
  const list = (...args: string[]): string[] => git(args, failure, { cwd: top }).split('\0').slice(0, -1);
  for (const file of list('ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'))
    ignored.add(resolve(top, file));
  // What a sparse checkout leaves out was not removed.
  const leftOut = new Set(
    list('ls-files', '-z', '-t')
      .flatMap((entry) => (entry.startsWith('S ') ? entry.slice(2) : []))
      .filter((file) => !existsSync(join(top, file))),
  );
  const entries = list('ls-tree', '-z', '-r', commit).flatMap((entry) => {
    const [, mode, object = '', file = ''] = /^(\d+) \w+ (\w+)\t(.*)$/s.exec(entry) ?? [];
    return leftOut.has(file) ? [] : { mode, object, file, path: join(top, file) };
  });

  const wanted = entries.filter(
    ({ mode, file, path }) =>
      mode !== SUBMODULE_MODE && (mode === SYMLINK_MODE || mayBeManifest(basename(file)) || named.includes(path)),
  );
  const index = join(mkdtempSync(join(scratch, 'index-')), 'index');
  const options = { cwd: top, env: { ...process.env, GIT_INDEX_FILE: index } };
  git(['-c', 'core.sparseCheckout=false', 'read-tree', commit], failure, options);
  const input = wanted.map(({ file }) => `${file}\0`).join('');
  git(['checkout-index', `--prefix=${counterpart(top)}/`, '-z', '--stdin'], failure, { ...options, input });

  for (const { mode, object, file, path } of entries) {
    if (mode === SYMLINK_MODE) relink(path, counterpart);
    const isAsked = mode === SUBMODULE_MODE && named.some((each) => isWithin(each, path) || isWithin(path, each));
    if (isAsked && existsSync(join(path, '.git')))
      layOut(path, object, `The submodule ${file} lacks the commit that ${ref} has for it. Fetch it first.`, layout);
  }
}

/** An absolute link in the commit would lead back into the working tree, and a change would meet itself. */
function relink(path: string, counterpart: Layout['counterpart']): void {
  const link = counterpart(path);
  let target: string;
  try {
    target = readlinkSync(link);
  } catch {
    // Where git makes no links, it writes a plain file.
    return;
  }
  rmSync(link);
  symlinkSync(counterpart(isAbsolute(target) ? realOrSame(target) : resolve(dirname(path), target)), link);
}
