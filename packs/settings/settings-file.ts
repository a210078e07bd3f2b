import { lstatSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isObject } from '../../policies/util/json';
import type { Settings } from '../../policies/settings/settings';
import { SettingsError, validateSettings } from '../../policies/settings/validate';
import type { Place } from '../../policies/workloads/place';
import { withClusterFiles } from './cluster-files';
import { describeBrokenLink } from '../util/broken-link';
import { findSettingLine } from './setting-lines';
import { parseSettings } from './settings-text';

export const SETTINGS_FILE = 'podfit.yaml';

/** Finds the nearest podfit.yaml, from the working directory upward, and returns its relative path. */
export function findSettingsFile(): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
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
    const locate = (index: number): Place => ({
      file,
      getLine: (path) => findSettingLine(['clusterObjects', index, ...path], parsed),
    });
    return withClusterFiles(settings, dirname(file), 'clusterObjects' in overrides ? undefined : locate);
  } catch (error) {
    if (error instanceof SettingsError && String(error.path[0]) in overrides) throw error;
    const { message, line } = describeError(error, file, text);
    throw new InputError(`${file}${line === undefined ? '' : `:${line}`}: ${message}`);
  }
}

function describeError(error: unknown, file: string, text: string): { message: string; line?: number } {
  if (error instanceof SettingsError) return { message: error.message, line: findSettingLine(error.path, text) };
  if (error instanceof InputError) return error;
  const { code } = error as NodeJS.ErrnoException;
  if (code === undefined) throw error;
  if (code === 'ENOENT') return { message: describeBrokenLink(file) ?? 'There is no such settings file.' };
  return { message: `The settings cannot be read (${code}).` };
}
