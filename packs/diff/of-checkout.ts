import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../policies/util/input-error';
import type { TargetSide } from '../../policies/diff/diff-targets';
import { peek } from '../../policies/kubernetes/field-reader';
import type { Config } from '../../policies/settings/config';
import type { ReadError } from '../../policies/workloads/inventory';
import { foldersAbove, isFile, isWithin, textOf, valuesIn } from '../manifests/files/ancestors';
import { realOrSame, supply } from '../git/counterpart';
import { layOutCommit, type Base } from '../git/revisions';
import { STDIN } from '../manifests/files/sources';
import { inScratch } from '../util/temp-folder';
import { configAt } from './cluster-objects';
import { withTargetsOf } from './own-targets';
import { readVersion, type DiffOptions, type Version } from './read-version';

/** A commit, and the working tree. */
export function versionsOfCheckout(
  ref: string,
  given: readonly string[],
  config: Config,
  options: DiffOptions,
): Promise<[Version, Version]> {
  if (given.includes(STDIN)) throw new InputError('--base compares files of the checkout, not standard input.');
  const paths =
    given.length === 0 ? ['.'] : given.map((path) => (isAbsolute(path) ? relative('.', path) || '.' : path));
  const renders = options.render !== undefined;
  return inScratch(async (scratch) => {
    const base = layOutCommit(ref, paths, scratch, renders);
    const { root, folder, ignored } = base;
    const old = paths.filter((path) => existsSync(resolve(folder, path)));
    // A path that is on one side alone was added or removed. One that is on neither is reported.
    const current = paths.filter((path) => existsSync(path) || !old.includes(path));
    const after = await readVersion({ ...options, paths: current, ignored }, config);
    shareIgnored(after.uses, base);
    const then = configAt(base, options, config);
    const oldConfig = renders ? withTargetsOf(settingsIn(base, options.settingsFile), then.config) : then.config;
    const before = await readVersion({ ...options, paths: old, base: folder, root }, oldConfig);
    const targets = before.targets.map((target, index) => withErrorsAt(ref, target, index === 0 ? then.errors : []));
    return [{ ...before, targets }, after];
  });
}

function settingsIn({ root, counterpart }: Base, file: string | undefined): string | undefined {
  const old = file && counterpart(realOrSame(resolve(file)));
  return old && isWithin(root, realOrSame(old)) ? old : undefined;
}

function withErrorsAt(ref: string, target: TargetSide, more: readonly ReadError[]): TargetSide {
  // One that lies in no file, such as a missing tool, is the same on both sides and is said once.
  const errors = [...more, ...target.report.errors].map((error) =>
    error.file === undefined ? error : { ...error, file: `${ref}:${error.file}` },
  );
  return { ...target, report: { ...target.report, errors } };
}

/** No commit has what git ignores, such as a chart's fetched dependencies or an .env file, so both sides use one. */
function shareIgnored(uses: ReadonlySet<string>, { ignored, counterpart }: Base): void {
  const dependenciesOf = (path: string): unknown => peek(valuesIn(textOf({ name: path, path }))?.[0], 'dependencies');
  for (const path of uses) {
    const folders = [...foldersAbove({ name: path, path })].map((folder) => folder.path);
    if (![path, ...folders].some((each) => ignored.has(each)) || !isFile(path)) continue;
    // What was fetched for the new version would hide the very change of version.
    const isStale = folders
      .flatMap((folder) => (basename(folder) === 'charts' ? join(folder, '..', 'Chart.yaml') : []))
      .some((chart) => !isDeepStrictEqual(dependenciesOf(chart), dependenciesOf(counterpart(chart))));
    if (!isStale) supply(path, counterpart);
  }
}
