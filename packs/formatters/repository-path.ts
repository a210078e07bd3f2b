import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { findGitRoot } from '../git/repository';

/** Matches standard input, and the path that a shell passes for `<(…)`. */
const PIPE = /^(<stdin>|\/dev\/stdin|\/(dev|proc\/self)\/fd\/\d+)$/;

/** A pipe is not a stored file, so a service such as GitHub cannot show its lines. */
export function isStoredFile(file: string | undefined): file is string {
  return file !== undefined && !PIPE.test(file);
}

function getPathWithin(root: string | undefined, path: string): string | undefined {
  if (root === undefined || root === '') return undefined;
  const steps = relative(root, path).split(sep);
  return steps[0] === '..' || isAbsolute(steps[0] ?? '') ? undefined : steps.join('/') || '.';
}

/**
 * Returns a file's path from the repository's root, as GitHub expects it, or undefined if it is in no repository. The
 * working directory's checkout is tried first, so that a submodule's file keeps its folder. The last two candidates are
 * for a checkout that was made without git, and so has no `.git`.
 */
export function toRepositoryPath(file: string): string | undefined {
  const given = resolve(file);
  const paths = existsSync(given) ? [given, realpathSync(given)] : [given];
  const here = process.cwd();
  for (const root of [findGitRoot(here), findGitRoot(given), process.env.GITHUB_WORKSPACE, here]) {
    const found = paths.map((path) => getPathWithin(root, path)).find((path) => path !== undefined);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Returns the path of the running GitHub workflow in the repository. The variable holds `owner/name/path@ref`. */
export function getWorkflowPath(): string | undefined {
  const [, repository, path] = /^([^/]+\/[^/]+)\/([^@]+)@/.exec(process.env.GITHUB_WORKFLOW_REF ?? '') ?? [];
  return repository === process.env.GITHUB_REPOSITORY ? path : undefined;
}
