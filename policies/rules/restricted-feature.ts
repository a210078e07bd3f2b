import { definePlatformRule } from './by-platform';
import { reportRestricted } from './restrictions';
import type { BuiltInRule } from './rule';

export const restrictedFeature: BuiltInRule = {
  ...definePlatformRule('restricted-feature'),
  level: 'warning',
  headline: 'may not get what it asks for',
  description: 'The pod asks for something that the platform turns off, or may refuse.',
  details:
    'The pod is sized as if it ran. A refusal that rests on a few old reports, or on a guess, is reported here and not ' +
    'as `unsupported-feature`. The message says how well it is known.',
  check: (sizing) => [...reportRestricted(sizing, 'may-be-refused'), ...reportRestricted(sizing, 'ignored')],
};
