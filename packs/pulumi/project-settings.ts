import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { printable } from '../../policies/util/printable';
import type { Settings } from '../../policies/settings/settings';
import { findSettingsFile, loadSettings } from '../settings/settings-file';

export interface LoadedSettings {
  readonly settings: Settings;
  /** The line of output that says where the settings come from. Settings that are given in code have none. */
  readonly notice?: string;
}

/**
 * Loads the file that PODFIT_CONFIG names. Without that variable it loads `ownFile`, or else the nearest podfit.yaml at
 * or above one of the folders. The file is named from the last folder, which is the project's.
 */
export function loadProjectSettings(folders: readonly string[], ownFile?: string): LoadedSettings {
  const file = findNamedFile(folders) ?? ownFile ?? folders.map((folder) => findSettingsFile(folder)).find(Boolean);
  if (file === undefined) return { settings: {}, notice: 'podfit: default settings, since no podfit.yaml was found' };
  const shown = printable(relative(folders.at(-1) ?? '.', file));
  return { settings: loadSettings(resolve(file)), notice: `podfit: settings from ${shown}` };
}

/** Pulumi changes the working directory, so a relative path is first tried from the shell's, which is in PWD. */
function findNamedFile(folders: readonly string[]): string | undefined {
  const { PODFIT_CONFIG: named = '', PWD: shellFolder = '.' } = process.env;
  if (named === '') return undefined;
  if (isAbsolute(named)) return named;
  const file = [shellFolder, ...folders, '.'].map((folder) => resolve(folder, named)).find((path) => existsSync(path));
  if (file !== undefined) return file;
  throw new InputError(`PODFIT_CONFIG names ${named}, which was not found. Give an absolute path.`);
}
