import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readlinkSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isWithin } from '../manifests/files/ancestors';
import { createPathMapper, copySymlink, realPathIfExists, type PathMapper } from './path-mapping';
import { mayBeManifest } from '../manifests/files/sources';
import { describeTempFolderError } from '../util/system-error';
import { isGitRoot } from './repository';

const SYMLINK_MODE = '120000';
const SUBMODULE_MODE = '160000';

/**
 * The files of a commit, written to a temporary folder so that `diff --base` can compare the working tree with them.
 */
export interface ExportedCommit {
  /** The folder that corresponds to the root of the checkout. */
  readonly root: string;
  readonly toCopyPath: PathMapper;
  /** The folder that corresponds to the working directory. */
  readonly folder: string;
  /** The real paths that git ignores in the working tree. No commit has them, so the diff must leave them out. */
  readonly ignored: ReadonlySet<string>;
}

interface ExportOptions {
  readonly ref: string;
  readonly tempFolder: string;
  readonly toCopyPath: PathMapper;
  /** The real paths that the user named. These are exported whatever their extension is. */
  readonly named: readonly string[];
  readonly ignored: Set<string>;
  readonly allFiles: boolean;
}

function git(
  args: readonly string[],
  failure: string,
  options: { env?: NodeJS.ProcessEnv; input?: string; cwd?: string } = {},
): string {
  const { status, stdout, stderr, error } = spawnSync('git', args, {
    encoding: 'utf8',
    maxBuffer: Infinity,
    ...options,
  });
  if (error) throw new InputError(`--base needs git, which could not be run: ${error.message}`);
  if (status !== 0 && /dubious ownership|safe\.directory/.test(stderr))
    throw new InputError(
      "git refuses this checkout, because another user owns it. If you trust it, add it to git's safe.directory.",
    );
  // These commands write only to the temporary folder.
  if (status !== 0 && /unable to write|no space left|out of diskspace/i.test(stderr))
    throw new InputError(describeTempFolderError('git could not write there, as happens when it is full'));
  if (status !== 0) throw new InputError(failure);
  return stdout;
}

/**
 * Writes a commit's files into the empty `tempFolder`, without touching the checkout or its index. Only manifests are
 * written, unless `allFiles` is set. A render needs that, because it may read any file.
 */
export function exportCommit(
  ref: string,
  paths: readonly string[],
  tempFolder: string,
  allFiles: boolean,
): ExportedCommit {
  const [top = '', prefix = ''] = git(
    ['rev-parse', '--show-toplevel', '--show-prefix'],
    '--base needs a git checkout, and this is none.',
  ).split('\n');
  const outside = paths.find((path) => !isWithin(top, join(top, prefix, path)));
  if (outside !== undefined) throw new InputError(`${outside} is outside the git checkout.`);
  const unknown = `"${ref}" is not a commit in this checkout. In a shallow clone, fetch it first.`;
  const commit = git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`], unknown).trim();
  const toCopyPath = createPathMapper(join(tempFolder, 'tree'), top);
  const named = paths.map((path) => realPathIfExists(join(top, prefix, path)));
  const ignored = new Set<string>();
  const failure = `git could not read the files of ${ref}.`;
  exportRepository(top, commit, failure, { ref, tempFolder, toCopyPath, named, ignored, allFiles });
  const folder = toCopyPath(join(top, prefix));
  mkdirSync(folder, { recursive: true });
  return { root: toCopyPath(top), folder, toCopyPath, ignored };
}

/** Exports one repository and then its submodules. `top` is the root of the checkout or of a submodule. */
function exportRepository(top: string, commit: string, failure: string, exportOptions: ExportOptions): void {
  const { ref, tempFolder, toCopyPath, named, ignored, allFiles } = exportOptions;
  const list = (...args: string[]): string[] => git(args, failure, { cwd: top }).split('\0').slice(0, -1);
  for (const file of list('ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'))
    ignored.add(resolve(top, file));
  // Files that a sparse checkout omits are skipped, or the diff would show them as removed.
  const sparseFiles = new Set(
    list('ls-files', '-z', '-t')
      .flatMap((entry) => (entry.startsWith('S ') ? entry.slice(2) : []))
      .filter((file) => !existsSync(join(top, file))),
  );
  const entries = list('ls-tree', '-z', '-r', commit).flatMap((entry) => {
    const [, mode, object = '', file = ''] = /^(\d+) \w+ (\w+)\t(.*)$/s.exec(entry) ?? [];
    return sparseFiles.has(file) ? [] : { mode, object, file, path: join(top, file) };
  });

  const wanted = entries.filter(
    ({ mode, file, path }) =>
      mode !== SUBMODULE_MODE &&
      (allFiles || mode === SYMLINK_MODE || mayBeManifest(basename(file)) || named.includes(path)),
  );
  const index = join(mkdtempSync(join(tempFolder, 'index-')), 'index');
  // Git LFS is off for a full export, because it would download from an address that the repository chooses.
  const options = {
    cwd: top,
    env: { ...process.env, GIT_INDEX_FILE: index, ...(allFiles && { GIT_LFS_SKIP_SMUDGE: '1' }) },
  };
  git(['-c', 'core.sparseCheckout=false', 'read-tree', commit], failure, options);
  const input = wanted.map(({ file }) => `${file}\0`).join('');
  git(['checkout-index', `--prefix=${toCopyPath(top)}/`, '-z', '--stdin'], failure, { ...options, input });

  for (const { mode, object, file, path } of entries) {
    if (mode === SYMLINK_MODE) redirectSymlink(path, toCopyPath);
    if (mode !== SUBMODULE_MODE || !isGitRoot(path)) continue;
    const isRequested = named.some((each) => isWithin(each, path) || isWithin(path, each));
    // A target may use a submodule that the user did not name. If its commit is missing, that target reports it.
    if (isRequested || (allFiles && hasCommit(path, object)))
      exportRepository(
        path,
        object,
        `The submodule ${file} lacks the commit that ${ref} has for it. Fetch it first.`,
        exportOptions,
      );
  }
}

function hasCommit(checkout: string, commit: string): boolean {
  return spawnSync('git', ['cat-file', '-e', commit], { cwd: checkout }).status === 0;
}

/**
 * Points a link into the exported files. An absolute link would otherwise lead back into the working tree, and the diff
 * would compare a changed file with itself.
 */
function redirectSymlink(path: string, toCopyPath: PathMapper): void {
  const link = toCopyPath(path);
  let target: string;
  try {
    target = readlinkSync(link);
  } catch {
    // On a system without symbolic links, git writes a plain file.
    return;
  }
  rmSync(link);
  copySymlink(path, target, toCopyPath);
}
