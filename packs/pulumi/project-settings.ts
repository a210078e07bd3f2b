import { existsSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { Settings } from '../../policies/settings/settings';
import { findSettingsFile, loadSettings, SETTINGS_FILE } from '../settings/settings-file';
import { describePath } from '../util/describe-path';

export interface LoadedSettings {
  readonly settings: Settings;
  /** The line of output that says where the settings come from. Settings that are given in code have none. */
  readonly notice?: string;
}

/**
 * Loads the file that PODFIT_CONFIG names. Without that variable it loads the podfit.yaml in `packFolder`, or else the
 * nearest one at or above one of the project's `folders`.
 */
export function loadProjectSettings(folders: readonly string[], packFolder?: string): LoadedSettings {
  const packFolders = packFolder === undefined ? [] : [packFolder];
  const file =
    findNamedFile([...folders, ...packFolders]) ??
    packFolders.map((folder) => join(folder, SETTINGS_FILE)).find((path) => existsSync(path)) ??
    folders.map((folder) => findSettingsFile(folder)).find(Boolean);
  if (file === undefined) return { settings: {}, notice: 'podfit: default settings, since no podfit.yaml was found' };
  return { settings: loadSettings(file), notice: `podfit: settings from ${describePath(file)}` };
}

/** Pulumi changes the working directory, so a relative path is first tried from the shell's, which is in PWD. */
function findNamedFile(folders: readonly string[]): string | undefined {
  const { PODFIT_CONFIG: named = '', PWD: shellFolder = '.' } = process.env;
  if (named === '') return undefined;
  if (isAbsolute(named)) return named;
  const file = [shellFolder, ...folders].map((folder) => resolve(folder, named)).find((path) => existsSync(path));
  if (file !== undefined) return file;
  throw new InputError(`PODFIT_CONFIG names ${named}, which was not found. Give an absolute path.`);
}
