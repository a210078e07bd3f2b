import { PolicyPack } from '@pulumi/policy';
import { InputError } from '../../policies/util/input-error';
import type { Settings } from '../../policies/settings/settings';
import { createPolicies } from './policies';
import { watchPolicyConfig } from './policy-config';
import type { LoadedSettings } from './project-settings';

/** Starts an organisation's pack, which reads no settings from the project. Generated packs call this by name. */
export function startPack(name: string, readSettings: () => Settings): void {
  servePack(name, () => ({ settings: readSettings() }));
}

/** Starts a policy pack with podfit's policies. Invalid settings stop the preview with a message and no stack trace. */
export function servePack(name: string, loadSettings: () => LoadedSettings): void {
  const packFolder = process.cwd();
  try {
    const policies = createPolicies(loadSettings());
    watchPolicyConfig(policies.map((policy) => policy.name));
    // The SDK reads the pack's version from the working directory, which `loadSettings` may have changed.
    const chosenFolder = process.cwd();
    process.chdir(packFolder);
    new PolicyPack(name, { policies });
    process.chdir(chosenFolder);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`podfit: ${error.message}`);
    process.exitCode = 1;
  }
}
