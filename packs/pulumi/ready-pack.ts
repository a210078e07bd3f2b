import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { PolicyPack } from '@pulumi/policy';
import { InputError } from '../../policies/input-error';
import type { Settings } from '../../policies/settings/settings';
import { loadSettings, SETTINGS_FILE } from '../settings-file';
import { podfitPolicies } from './policies';

/** Pulumi runs a pack in the pack's own folder, so only the shell's PWD tells where the user is. */
function readSettings({ PODFIT_CONFIG: named, PWD: shellFolder }: NodeJS.ProcessEnv): Settings {
  if (named === undefined || named === '') return existsSync(SETTINGS_FILE) ? loadSettings(resolve(SETTINGS_FILE)) : {};
  if (isAbsolute(named)) return loadSettings(named);
  const file = [resolve(shellFolder ?? '', named), resolve(named)].find((candidate) => existsSync(candidate));
  if (file === undefined)
    throw new InputError(`PODFIT_CONFIG names ${named}, which was not found. Give an absolute path.`);
  return loadSettings(file);
}

try {
  new PolicyPack('podfit', { policies: podfitPolicies(readSettings(process.env)) });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`podfit: ${error.message}`);
  process.exitCode = 1;
}
