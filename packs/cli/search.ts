import { dirname } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { Config } from '../../policies/settings/config';
import type { Arguments, Flags } from './command';
import { excludedByFlag, excludedBySetting, type Exclusion } from '../manifests/files/exclusions';
import type { Search } from '../manifests/files/sources';
import { settingsFileFor } from './settings';

export const ALLOW_EMPTY_FLAG: Flags = {
  'allow-empty': { help: 'Take standard input that holds no document. Without it, that is exit 2.' },
};

export const SEARCH_FLAGS: Flags = {
  exclude: { value: 'GLOB', repeats: true, help: 'Leave out what matches, as in .gitignore. May be repeated.' },
  ...ALLOW_EMPTY_FLAG,
};

/** What the flags and the settings say about the input. */
export function searchFor(args: Arguments, { exclude }: Pick<Config, 'exclude'>): Search {
  const globs = args.all('exclude');
  const outward = globs.find((glob) => /^!?\.\.\//.test(glob));
  if (outward !== undefined)
    throw new InputError(`--exclude is "${outward}", but a glob cannot start with "..". Give it from the path named.`);
  const exclusions: Exclusion[] = [];
  if (globs.length > 0) exclusions.push(excludedByFlag(globs));
  if (exclude.length > 0) exclusions.push(excludedBySetting(exclude, dirname(settingsFileFor(args) ?? '.')));
  return { exclusions, allowsEmpty: args.has('allow-empty') };
}
