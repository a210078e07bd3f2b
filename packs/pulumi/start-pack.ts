import { PolicyPack } from '@pulumi/policy';
import { InputError } from '../../policies/util/input-error';
import type { Settings } from '../../policies/settings/settings';
import { podfitPolicies } from './policies';

/** Starts a policy pack with podfit's policies. Invalid settings stop the preview with a message and no stack trace. */
export function startPack(name: string, readSettings: () => Settings): void {
  try {
    new PolicyPack(name, { policies: podfitPolicies(readSettings()) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`podfit: ${error.message}`);
    process.exitCode = 1;
  }
}
