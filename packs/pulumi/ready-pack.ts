import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { Settings } from '../../policies/settings/settings';
import { loadSettings, SETTINGS_FILE } from '../settings/settings-file';
import { startPack } from './start-pack';

/**
 * Loads the file that PODFIT_CONFIG names, or else the podfit.yaml in the pack's folder. Pulumi runs a pack in that
 * folder, so a relative path is first resolved against the shell's PWD, which is where the user is.
 */
function readSettings({ PODFIT_CONFIG: named, PWD: shellFolder }: NodeJS.ProcessEnv): Settings {
  if (named === undefined || named === '') return existsSync(SETTINGS_FILE) ? loadSettings(resolve(SETTINGS_FILE)) : {};
  if (isAbsolute(named)) return loadSettings(named);
  const file = [resolve(shellFolder ?? '', named), resolve(named)].find((candidate) => existsSync(candidate));
  if (file === undefined)
    throw new InputError(`PODFIT_CONFIG names ${named}, which was not found. Give an absolute path.`);
  return loadSettings(file);
}

startPack('podfit', () => readSettings(process.env));
