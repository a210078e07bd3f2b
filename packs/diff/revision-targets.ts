import { readFileSync } from 'node:fs';
import { InputError } from '../../policies/util/input-error';
import { peek } from '../../policies/kubernetes/field-reader';
import type { Config } from '../../policies/settings/config';
import { validateSettings } from '../../policies/settings/validate';
import { parseSettings } from '../settings/settings-text';
import { isFile } from '../manifests/files/ancestors';

/**
 * Both sides are judged by the same settings. But `targets` says what is deployed, so each side has those of its own
 * settings file, unless that is missing or broken.
 */
export function withRevisionTargets(file: string | undefined, config: Config): Config {
  if (file === undefined || !isFile(file)) return config;
  try {
    const { targets = [] } = validateSettings({ targets: peek(parseSettings(readFileSync(file)).stored, 'targets') });
    return { ...config, targets };
  } catch (error) {
    if (error instanceof InputError) return config;
    throw error;
  }
}
