import { definePlatformRule } from './by-platform';
import { reportRestricted } from './restrictions';
import type { BuiltInRule } from './rule';

export const restrictedFeature: BuiltInRule = {
  ...definePlatformRule('restricted-feature'),
  level: 'warning',
  headline: 'may not get what it asks for',
  description: 'The pod asks for something that the platform turns off, or may refuse.',
  details:
    'The pod is sized as if it ran. If the only evidence for a refusal is a few old reports or an inference, it is ' +
    'reported here and not as `unsupported-feature`. The message says what the evidence is.',
  check: (sizing) => [...reportRestricted(sizing, 'may-be-refused'), ...reportRestricted(sizing, 'ignored')],
};
