import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { findGitRoot } from '../git/repository';

/** Standard input, and what a shell gives for `<(…)`. */
const PIPE = /^(<stdin>|\/dev\/stdin|\/(dev|proc\/self)\/fd\/\d+)$/;

/** False for a pipe, which has no lines that a hosted service could show. */
export function isStored(file: string | undefined): file is string {
  return file !== undefined && !PIPE.test(file);
}

function pathWithin(root: string | undefined, path: string): string | undefined {
  if (root === undefined || root === '') return undefined;
  const steps = relative(root, path).split(sep);
  return steps[0] === '..' || isAbsolute(steps[0] ?? '') ? undefined : steps.join('/') || '.';
}

/**
 * The path from the repository's root, where GitHub starts it. The working directory's checkout comes first, so that
 * a submodule's file keeps its folder. A checkout made without git has no `.git`. Undefined for a file in none.
 */
export function repositoryPath(file: string): string | undefined {
  const given = resolve(file);
  const paths = existsSync(given) ? [given, realpathSync(given)] : [given];
  const here = process.cwd();
  for (const root of [findGitRoot(here), findGitRoot(given), process.env.GITHUB_WORKSPACE, here]) {
    const found = paths.map((path) => pathWithin(root, path)).find((path) => path !== undefined);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The workflow that is running, from the repository's root. GitHub gives `owner/name/path@ref`. */
export function workflowPath(): string | undefined {
  const [, repository, path] = /^([^/]+\/[^/]+)\/([^@]+)@/.exec(process.env.GITHUB_WORKFLOW_REF ?? '') ?? [];
  return repository === process.env.GITHUB_REPOSITORY ? path : undefined;
}
