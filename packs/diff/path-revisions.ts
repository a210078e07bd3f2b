import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { TargetSide } from '../../policies/diff/side';
import type { Config } from '../../policies/settings/config';
import type { Origin } from '../../policies/workloads/place';
import { describeBrokenLink } from '../util/broken-link';
import { SETTINGS_FILE } from '../settings/settings-file';
import { STDIN } from '../manifests/files/sources';
import { findRepositoryRoot } from '../git/repository';
import { withRevisionTargets } from './revision-targets';
import { readRevision, type Revision, type RevisionLocation, type SideReaders } from './read-revision';
import { readSides } from './read-sides';
import type { ScanOptions } from '../scan/options';

type SideOptions = ScanOptions & Pick<RevisionLocation, 'pinned'>;

/** Reads the two sides of `diff OLD NEW`. */
export async function readPathRevisions(
  old: string,
  current: string,
  config: Config,
  options: ScanOptions,
): Promise<[Revision, Revision]> {
  if (old === STDIN && current === STDIN) throw new InputError('Only one side can be standard input.');
  const missing = [old, current].find((path) => path !== STDIN && !existsSync(path));
  if (missing !== undefined)
    throw new InputError(`${missing}: ${describeBrokenLink(missing) ?? 'There is no such file or folder.'}`);
  const read = (path: string, side: SideOptions): Promise<Revision> =>
    options.render && path !== STDIN && statSync(path).isDirectory()
      ? renderFolder(path, config, side)
      : readRevision({ ...side, paths: [path], localName: (file) => relative(path, file) }, config);
  // Standard input can be read only once. It holds nothing to render, so a second pass would give the same.
  let piped: Promise<Revision> | undefined;
  const readSide = (path: string, pinned: SideOptions['pinned']): Promise<Revision> =>
    path === STDIN ? (piped ??= read(path, options)) : read(path, { ...options, pinned });
  // The tags of the working directory's checkout say nothing about folders of another one.
  const roots = new Set([[], [old], [current]].map((paths) => findRepositoryRoot(paths, process.cwd())));
  const readers: SideReaders = {
    readAfter: (pinned) => readSide(current, pinned),
    readBefore: (pinned) => readSide(old, pinned),
  };
  return readSides(options, readers, roots.size === 1 ? 'HEAD' : undefined);
}

/**
 * Renders OLD or NEW. Targets are named from the folder, so that the two sides agree. The folder is either a whole copy of the repository,
 * where Applications' paths start, or a part that renders only with what lies around it, such as an overlay.
 */
async function renderFolder(folder: string, config: Config, options: SideOptions): Promise<Revision> {
  const base = realpathSync.native(folder);
  const repositoryRoot = findRepositoryRoot([folder], process.cwd());
  const readIn = (root: string, targetsFolder: string, settings: Config): Promise<Revision> =>
    readRevision({ ...options, paths: ['.'], base, root, original: repositoryRoot, targetsFolder }, settings);
  const settingsFolder = realpathSync.native(dirname(options.settingsFile ?? '.'));
  const countFailures = ({ targets }: Revision): number => targets.filter(({ hasFailed }) => hasFailed).length;
  const alone = await readIn(base, base, withRevisionTargets(join(folder, SETTINGS_FILE), config));
  const asPart =
    countFailures(alone) > 0 && repositoryRoot !== base ? await readIn(repositoryRoot, settingsFolder, config) : alone;
  // An overlay by itself is broken for want of its base, whatever else may be wrong with it.
  const isPart = countFailures(asPart) < countFailures(alone) || alone.targets.some(({ name }) => name === '.');
  const { targets, usedFiles } = isPart ? asPart : alone;
  return { targets: targets.map((target) => prefixFileNames(folder, target)), usedFiles };
}

function prefixFileNames(folder: string, target: TargetSide): TargetSide {
  const withPrefix = <Placed extends Origin>(placed: Placed): Placed =>
    placed.file === undefined ? placed : { ...placed, file: join(folder, placed.file) };
  const inputs = new Map(target.inputs.map((input) => [input, withPrefix(input)]));
  const members = target.workloads.map(({ entry, ...member }) => ({
    ...member,
    input: member.input && inputs.get(member.input),
    entry: { ...withPrefix(entry), findings: entry.findings.map(withPrefix) },
  }));
  const { findings, errors } = target.report;
  const workloads = members.map(({ entry }) => entry);
  return {
    ...target,
    inputs: [...inputs.values()],
    workloads: members,
    report: { ...target.report, workloads, findings: findings.map(withPrefix), errors: errors.map(withPrefix) },
    localName: (file) => (file === undefined ? '' : relative(folder, file)),
  };
}
