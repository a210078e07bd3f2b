import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../policies/util/input-error';
import type { TargetSide } from '../../policies/diff/side';
import { peek } from '../../policies/kubernetes/field-reader';
import type { Config } from '../../policies/settings/config';
import type { ReadError } from '../../policies/workloads/inventory';
import { listAncestors, isFile, isWithin, tryReadText, tryParseValues } from '../manifests/files/ancestors';
import { realPathIfExists, copyIfMissing } from '../git/path-mapping';
import { exportCommit, type ExportedCommit } from '../git/export-commit';
import { STDIN } from '../manifests/files/sources';
import { withTempFolder } from '../util/temp-folder';
import { readConfigAtCommit } from './cluster-objects';
import { withRevisionTargets } from './revision-targets';
import { readRevision, type DiffOptions, type Revision, type SideReaders } from './read-revision';
import { readSides } from './read-sides';

/** Reads the two sides of `diff --base`: a commit, and the working tree. */
export function readCommitAndWorkingTree(
  ref: string,
  given: readonly string[],
  config: Config,
  options: DiffOptions,
): Promise<[Revision, Revision]> {
  if (given.includes(STDIN)) throw new InputError('--base compares files of the checkout, not standard input.');
  const paths =
    given.length === 0 ? ['.'] : given.map((path) => (isAbsolute(path) ? relative('.', path) || '.' : path));
  const renders = options.render !== undefined;
  return withTempFolder(async (tempFolder) => {
    const base = exportCommit(ref, paths, tempFolder, renders);
    const { root, folder, ignored } = base;
    const old = paths.filter((path) => existsSync(resolve(folder, path)));
    // A path that is on one side alone was added or removed. One that is on neither is reported.
    const current = paths.filter((path) => existsSync(path) || !old.includes(path));
    const atCommit = readConfigAtCommit(base, options, config);
    const oldConfig = renders
      ? withRevisionTargets(findOldSettingsFile(base, options.settingsFile), atCommit.config)
      : atCommit.config;
    const readers: SideReaders = {
      async readAfter(pinned) {
        const fixMarks = await options.prepareFixMarks?.(current, config, options);
        return readRevision({ ...options, paths: current, ignored, pinned, fixMarks }, config);
      },
      readBefore(pinned, after) {
        copyIgnoredFiles(after.usedFiles, base);
        return readRevision({ ...options, paths: old, base: folder, root, pinned }, oldConfig);
      },
    };
    const [before, after] = await readSides(options, readers, ref);
    const targets = before.targets.map((target, index) =>
      prefixErrorsWithRef(ref, target, index === 0 ? atCommit.errors : []),
    );
    return [{ ...before, targets }, after];
  });
}

function findOldSettingsFile({ root, toCopyPath }: ExportedCommit, file: string | undefined): string | undefined {
  const old = file && toCopyPath(realPathIfExists(resolve(file)));
  return old && isWithin(root, realPathIfExists(old)) ? old : undefined;
}

function prefixErrorsWithRef(ref: string, target: TargetSide, more: readonly ReadError[]): TargetSide {
  // One that lies in no file, such as a missing tool, is the same on both sides and is said once.
  const errors = [...more, ...target.report.errors].map((error) =>
    error.file === undefined ? error : { ...error, file: `${ref}:${error.file}` },
  );
  return { ...target, report: { ...target.report, errors } };
}

/** No commit has what git ignores, such as a chart's fetched dependencies or an .env file, so both sides use one. */
function copyIgnoredFiles(usedFiles: ReadonlySet<string>, { ignored, toCopyPath }: ExportedCommit): void {
  const readDependencies = (path: string): unknown =>
    peek(tryParseValues(tryReadText({ name: path, path }))?.[0], 'dependencies');
  for (const path of usedFiles) {
    const folders = [...listAncestors({ name: path, path })].map((folder) => folder.path);
    if (![path, ...folders].some((each) => ignored.has(each)) || !isFile(path)) continue;
    // What was fetched for the new version would hide the very change of version.
    const isStale = folders
      .flatMap((folder) => (basename(folder) === 'charts' ? join(folder, '..', 'Chart.yaml') : []))
      .some((chart) => !isDeepStrictEqual(readDependencies(chart), readDependencies(toCopyPath(chart))));
    if (!isStale) copyIfMissing(path, toCopyPath);
  }
}
