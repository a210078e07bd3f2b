import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isWithin } from '../manifests/files/ancestors';
import { findProgram } from '../util/programs';
import { getFileType } from '../util/file-type';

/** In a submodule or a linked work tree, `.git` is a file. */
export function isGitRoot(folder: string): boolean {
  return existsSync(join(folder, '.git'));
}

/** Finds the nearest git checkout at or above an absolute path. It does not run git, which may not be installed. */
export function findGitRoot(path: string): string | undefined {
  if (isGitRoot(path)) return path;
  return dirname(path) === path ? undefined : findGitRoot(dirname(path));
}

/**
 * Finds the repository that holds all the paths, which is the limit of what a render may read. Outside git it is the
 * working directory, or the common parent of the paths if they leave the working directory.
 */
export function findRepositoryRoot(paths: readonly string[], base: string): string {
  const folders = paths.flatMap((name) => {
    const path = resolve(base, name);
    const type = getFileType(path);
    // A link inside the working directory is not followed here, so that it cannot widen the repository.
    const folder = isWithin(base, path) ? path : type && realpathSync.native(path);
    return folder === undefined ? [] : type === 'folder' ? folder : dirname(folder);
  });
  let shared = folders[0] ?? base;
  while (!folders.every((folder) => isWithin(shared, folder)) && dirname(shared) !== shared) shared = dirname(shared);
  const root = findGitRoot(shared);
  if (root !== undefined) return realpathSync.native(root);
  return isWithin(base, shared) ? base : shared;
}

export function listRemoteUrls(root: string): string[] {
  const git = findProgram('git');
  if (git === undefined) return [];
  // In a container git may reject a repository that another user owns, but it still reads a file given with --file.
  const file = join(root, '.git', 'config');
  const where = getFileType(file) === 'file' ? ['--file', file] : ['--local'];
  const { stdout, status } = spawnSync(git, ['config', ...where, '--get-regexp', '^remote\\..*\\.url$'], {
    cwd: root,
    encoding: 'utf8',
  });
  return status === 0 ? [...stdout.matchAll(/^\S+ (.+)$/gm)].map(([, url = '']) => url) : [];
}

/** Some hosts give a repository another host name or path over SSH than over HTTPS. These rewrites undo that. */
const HOST_FORMS: readonly (readonly [RegExp, string])[] = [
  [/^(?:ssh\.dev\.azure\.com|vs-ssh\.visualstudio\.com)\/v3\//, 'dev.azure.com/'],
  [/^([^/.]+)\.visualstudio\.com\/(?:defaultcollection\/)?/, 'dev.azure.com/$1/'],
  // Azure DevOps may leave out a project that has the repository's name.
  [/^(dev\.azure\.com\/[^/]+)\/_git\/([^/]+)$/, '$1/$2/$2'],
  [/^(dev\.azure\.com\/.+)\/_git\//, '$1/'],
  // Bitbucket Server serves HTTPS under /scm, which may follow a context path.
  [/^([^/]+)(?:\/(?:bitbucket|stash|git))?\/scm(\/[^/]+\/[^/]+)$/, '$1$2'],
  [/^(?:ssh|altssh|www)\.(github\.com|gitlab\.com|bitbucket\.org)\//, '$1/'],
];

/** Reduces a git URL to `host/path`, so that the HTTPS and SSH addresses of one repository compare equal. */
export function normalizeGitUrl(url: string): string {
  const address = url.trim().toLowerCase();
  // Argo CD also takes `git@host/path`, which git itself does not.
  const hostAndPath = /^[\w+]+:\/\//.test(address)
    ? address.replace(/^[\w+]+:\/\/(?:[^/]*@)?([^/:]*)(?::\d+(?=\/|$))?:?/, '$1/')
    : address.replace(/^[^/]*@/, '').replace(/^([^/:]*):/, '$1/');
  const plain = hostAndPath.replace(/\/+/g, '/').replace(/(?:\.git)?\/?$/, '');
  return HOST_FORMS.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), plain);
}
