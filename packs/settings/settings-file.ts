import { lstatSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';
import type { Settings } from '../../policies/settings/settings';
import { SettingsError, validateSettings, withinSetting } from '../../policies/settings/validate';
import type { Place } from '../../policies/workloads/place';
import { withClusterFiles } from './cluster-files';
import { describeBrokenLink } from '../util/broken-link';
import { findSettingLine } from './setting-lines';
import { parseSettings } from './settings-text';

export const SETTINGS_FILE = 'podfit.yaml';

/** Finds the nearest podfit.yaml, from a folder upward, and returns its path from the working directory. */
export function findSettingsFile(start = '.'): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const file = join(folder, SETTINGS_FILE);
    // A broken link counts as found. Otherwise the caps in that file would stop applying, and nobody would be told.
    if (lstatSync(file, { throwIfNoEntry: false })) return relative('.', file);
    if (dirname(folder) === folder) return undefined;
  }
}

/**
 * Reads a podfit.yaml, and the files that its `clusterObjects` names.
 * Keys in `overrides` replace the file's, and are checked together with them.
 * Throws an error that names the file, the line and the key that is wrong.
 */
export function loadSettings(file: string, overrides: Settings = {}): Settings {
  let text = '';
  try {
    const { stored, text: parsed } = parseSettings(readFileSync(file));
    text = parsed;
    const settings = validateSettings(isObject(stored) ? { ...stored, ...overrides } : stored);
    const locate = (setting: Path): Place | undefined =>
      String(setting[0]) in overrides
        ? undefined
        : { file, getLine: (path) => findSettingLine([...setting, ...path], parsed) };
    return resolveSettingPaths(settings, dirname(file), locate);
  } catch (error) {
    if (error instanceof SettingsError && String(error.path[0]) in overrides) throw error;
    const { message, line } = describeError(error, file, text);
    throw new InputError(`${file}${line === undefined ? '' : `:${line}`}: ${message}`);
  }
}

/**
 * Makes settings independent of the folder that their paths start at: it reads the files of `clusterObjects`, and makes
 * `baseline` absolute. `locate` says where a setting is written.
 */
export function resolveSettingPaths(
  settings: Settings,
  folder: string,
  locate?: (setting: Path) => Place | undefined,
): Settings {
  const resolveAt = (at: Path, own: Settings): Settings => ({
    ...withinSetting(at, () =>
      withClusterFiles(own, folder, locate && ((index) => locate([...at, 'clusterObjects', index]))),
    ),
    ...(own.baseline && { baseline: resolve(folder, own.baseline) }),
  });
  const stacks = Object.entries(settings.stacks ?? {}).map(
    ([pattern, own]) => [pattern, resolveAt(['stacks', pattern], own)] as const,
  );
  return { ...resolveAt([], settings), ...(stacks.length > 0 && { stacks: Object.fromEntries(stacks) }) };
}

function describeError(error: unknown, file: string, text: string): { message: string; line?: number } {
  if (error instanceof SettingsError) return { message: error.message, line: findSettingLine(error.path, text) };
  if (error instanceof InputError) return error;
  const { code } = error as NodeJS.ErrnoException;
  if (code === undefined) throw error;
  if (code === 'ENOENT') return { message: describeBrokenLink(file) ?? 'There is no such settings file.' };
  return { message: `The settings cannot be read (${code}).` };
}
