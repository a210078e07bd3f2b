import { existsSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isList, isObject } from '../../policies/util/json';
import { peek } from '../../policies/kubernetes/field-reader';
import type { Config } from '../../policies/settings/config';
import { ClusterIndex } from '../../policies/workloads/cluster/cluster-index';
import type { PlacedClusterObject } from '../../policies/workloads/cluster/precedence';
import { markPlace, readConfiguredObjects } from '../../policies/workloads/configured-objects';
import type { ReadError } from '../../policies/workloads/inventory';
import { readClusterFiles } from '../settings/cluster-files';
import { parseSettings } from '../settings/settings-text';
import { isWithin } from '../manifests/files/ancestors';
import { realPathIfExists } from '../git/path-mapping';
import type { ExportedCommit } from '../git/export-commit';
import { STDIN } from '../manifests/files/sources';
import type { DiffOptions } from './read-revision';

/** The settings of today, with `clusterObjects` and the files of --cluster-objects as the commit has them. */
export function readConfigAtCommit(
  base: ExportedCommit,
  options: DiffOptions,
  config: Config,
): { config: Config; errors: ReadError[] } {
  const errors: ReadError[] = [];
  const current = config.clusterObjects.objects;
  const toOldPath = (path: string): string => base.toCopyPath(realPathIfExists(resolve(path)));

  const readAt = (path: string, source: PlacedClusterObject['source']): PlacedClusterObject[] => {
    const now = current.filter((each) => each.source === source && isWithin(path, each.place.file ?? ''));
    // What no commit holds, such as a fresh dump of the cluster, is the same for both sides.
    const isUncommitted = ({ object, place }: PlacedClusterObject): boolean =>
      !existsSync(toOldPath(place.file ?? '')) &&
      (object.isFromCluster ||
        [...base.ignored].some((each) => isWithin(each, realPathIfExists(resolve(place.file ?? '')))));
    if (!existsSync(toOldPath(path))) return source === 'flag' ? now : now.filter(isUncommitted);
    try {
      const withUserPath = (each: PlacedClusterObject): PlacedClusterObject => ({
        ...each,
        place: { ...each.place, file: join(path, relative(toOldPath(path), each.place.file ?? '')) },
      });
      return [
        ...readConfiguredObjects(readClusterFiles(toOldPath(path)), source, config).map(withUserPath),
        ...now.filter(isUncommitted),
      ];
    } catch (error) {
      if (!(error instanceof InputError) && (error as NodeJS.ErrnoException).code === undefined) throw error;
      errors.push({ file: path, message: 'It cannot be read, so both sides are sized with its new version.' });
      return now;
    }
  };

  const { settingsFile: file, clusterObjectPaths: flagPaths = [] } = options;
  const readFromSettings = (settings: string): PlacedClusterObject[] => {
    const entries = readClusterObjectEntries(settings) ?? [];
    const old = readClusterObjectEntries(toOldPath(settings)) ?? entries;
    const paths = [...entries, ...old].filter((entry) => typeof entry === 'string');
    const inline = old.filter(isObject).map((entry) => markPlace(entry, { file: settings }));
    return [
      ...[...new Set(paths)].flatMap((path) =>
        readAt(isAbsolute(path) ? path : join(dirname(settings), path), 'settings'),
      ),
      ...readConfiguredObjects(inline, 'settings', config),
    ];
  };
  const isPiped = ({ source, place }: PlacedClusterObject): boolean =>
    source === 'flag' && !flagPaths.some((path) => path !== STDIN && isWithin(path, place.file ?? ''));
  const objects = [
    ...(file === undefined ? [] : readFromSettings(file)),
    ...flagPaths.filter((path) => path !== STDIN).flatMap((path) => readAt(path, 'flag')),
    ...current.filter(isPiped),
  ];
  return { config: { ...config, clusterObjects: new ClusterIndex(objects) }, errors };
}

/** Undefined where the file is missing or broken. */
function readClusterObjectEntries(settings: string): unknown[] | undefined {
  if (!existsSync(settings)) return undefined;
  try {
    const entries = peek(parseSettings(readFileSync(settings)).stored, 'clusterObjects');
    return isList(entries) ? entries : [];
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
