import { existsSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isList, isObject } from '../../policies/util/json';
import { peek } from '../../policies/kubernetes/field-reader';
import type { Config } from '../../policies/settings/config';
import { ClusterIndex } from '../../policies/workloads/cluster/cluster-index';
import type { PlacedObject } from '../../policies/workloads/cluster/copies';
import { markPlace, readGiven } from '../../policies/workloads/given';
import type { ReadError } from '../../policies/workloads/inventory';
import { objectsAt } from '../settings/cluster-files';
import { parseSettings } from '../settings/settings-text';
import { isWithin } from '../manifests/files/ancestors';
import { realOrSame } from '../git/counterpart';
import type { Base } from '../git/revisions';
import { STDIN } from '../manifests/files/sources';
import type { DiffOptions } from './read-version';

/** The settings of today, with `clusterObjects` and the files of --cluster-objects as the commit has them. */
export function configAt(base: Base, options: DiffOptions, config: Config): { config: Config; errors: ReadError[] } {
  const errors: ReadError[] = [];
  const current = config.clusterObjects.objects;
  const oldOf = (path: string): string => base.counterpart(realOrSame(resolve(path)));

  const readAt = (path: string, source: PlacedObject['source']): PlacedObject[] => {
    const now = current.filter((each) => each.source === source && isWithin(path, each.place.file ?? ''));
    // What no commit holds, such as a fresh dump of the cluster, is the same for both sides.
    const isOutside = ({ object, place }: PlacedObject): boolean =>
      !existsSync(oldOf(place.file ?? '')) &&
      (object.isFromCluster || [...base.ignored].some((each) => isWithin(each, realOrSame(resolve(place.file ?? '')))));
    if (!existsSync(oldOf(path))) return source === 'flag' ? now : now.filter(isOutside);
    try {
      const named = (each: PlacedObject): PlacedObject => ({
        ...each,
        place: { ...each.place, file: join(path, relative(oldOf(path), each.place.file ?? '')) },
      });
      return [...readGiven(objectsAt(oldOf(path)), source, config).map(named), ...now.filter(isOutside)];
    } catch (error) {
      if (!(error instanceof InputError) && (error as NodeJS.ErrnoException).code === undefined) throw error;
      errors.push({ file: path, message: 'It cannot be read, so both sides are sized with its new version.' });
      return now;
    }
  };

  const { settingsFile: file, clusterObjectPaths: flagged = [] } = options;
  const ofSettings = (settings: string): PlacedObject[] => {
    const entries = entriesIn(settings) ?? [];
    const old = entriesIn(oldOf(settings)) ?? entries;
    const paths = [...entries, ...old].filter((entry) => typeof entry === 'string');
    const inline = old.filter(isObject).map((entry) => markPlace(entry, { file: settings }));
    return [
      ...[...new Set(paths)].flatMap((path) =>
        readAt(isAbsolute(path) ? path : join(dirname(settings), path), 'settings'),
      ),
      ...readGiven(inline, 'settings', config),
    ];
  };
  const isPiped = ({ source, place }: PlacedObject): boolean =>
    source === 'flag' && !flagged.some((path) => path !== STDIN && isWithin(path, place.file ?? ''));
  const objects = [
    ...(file === undefined ? [] : ofSettings(file)),
    ...flagged.filter((path) => path !== STDIN).flatMap((path) => readAt(path, 'flag')),
    ...current.filter(isPiped),
  ];
  return { config: { ...config, clusterObjects: new ClusterIndex(objects) }, errors };
}

/** Undefined where the file is missing or broken. */
function entriesIn(settings: string): unknown[] | undefined {
  if (!existsSync(settings)) return undefined;
  try {
    const entries = peek(parseSettings(readFileSync(settings)).stored, 'clusterObjects');
    return isList(entries) ? entries : [];
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
