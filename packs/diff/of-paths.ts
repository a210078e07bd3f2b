import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { TargetSide } from '../../policies/diff/diff-targets';
import type { Config } from '../../policies/settings/config';
import type { Origin } from '../../policies/workloads/place';
import { describeDeadLink } from '../util/broken-link';
import { SETTINGS_FILE } from '../settings/settings-file';
import { STDIN } from '../manifests/files/sources';
import { rootOf } from '../git/repository';
import { withTargetsOf } from './own-targets';
import { readVersion, type Version } from './read-version';
import type { ScanOptions } from '../scan/options';

/** OLD and NEW. */
export async function versionsOfPaths(
  old: string,
  current: string,
  config: Config,
  options: ScanOptions,
): Promise<[Version, Version]> {
  if (old === STDIN && current === STDIN) throw new InputError('Only one side can be standard input.');
  const missing = [old, current].find((path) => path !== STDIN && !existsSync(path));
  if (missing !== undefined)
    throw new InputError(`${missing}: ${describeDeadLink(missing) ?? 'There is no such file or folder.'}`);
  const read = (path: string): Promise<Version> =>
    options.render && path !== STDIN && statSync(path).isDirectory()
      ? renderFolder(path, config, options)
      : readVersion({ ...options, paths: [path], localName: (file) => relative(path, file) }, config);
  return [await read(old), await read(current)];
}

/**
 * Its targets are named from the folder, so that the two sides agree. It is either a whole copy of the repository,
 * where Applications' paths start, or a part that renders only with what lies around it, such as an overlay.
 */
async function renderFolder(folder: string, config: Config, options: ScanOptions): Promise<Version> {
  const base = realpathSync.native(folder);
  const around = rootOf([folder], process.cwd());
  const readIn = (root: string, targetsFolder: string, settings: Config): Promise<Version> =>
    readVersion({ ...options, paths: ['.'], base, root, original: around, targetsFolder }, settings);
  const settingsFolder = realpathSync.native(dirname(options.settingsFile ?? '.'));
  const failures = ({ targets }: Version): number => targets.filter(({ hasFailed }) => hasFailed).length;
  const alone = await readIn(base, base, withTargetsOf(join(folder, SETTINGS_FILE), config));
  const asPart = failures(alone) > 0 && around !== base ? await readIn(around, settingsFolder, config) : alone;
  // An overlay by itself is broken for want of its base, whatever else may be wrong with it.
  const isPart = failures(asPart) < failures(alone) || alone.targets.some(({ name }) => name === '.');
  const { targets, uses } = isPart ? asPart : alone;
  return { targets: targets.map((target) => namedFromHere(folder, target)), uses };
}

function namedFromHere(folder: string, target: TargetSide): TargetSide {
  const moved = <Placed extends Origin>(placed: Placed): Placed =>
    placed.file === undefined ? placed : { ...placed, file: join(folder, placed.file) };
  const members = target.members.map(({ entry, ...member }) => ({
    ...member,
    entry: { ...moved(entry), findings: entry.findings.map(moved) },
  }));
  const { findings, errors } = target.report;
  const workloads = members.map(({ entry }) => entry);
  return {
    ...target,
    members,
    report: { ...target.report, workloads, findings: findings.map(moved), errors: errors.map(moved) },
    localName: (file) => (file === undefined ? '' : relative(folder, file)),
  };
}
