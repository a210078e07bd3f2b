import { PolicyPack } from '@pulumi/policy';
import { InputError } from '../../policies/util/input-error';
import type { Settings } from '../../policies/settings/settings';
import { podfitPolicies } from './policies';

/** Serves a pack of podfit's policies. Bad settings stop the preview with their message alone. */
export function startPack(name: string, readSettings: () => Settings): void {
  try {
    new PolicyPack(name, { policies: podfitPolicies(readSettings()) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`podfit: ${error.message}`);
    process.exitCode = 1;
  }
}
