import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const unsupportedFeature: BuiltInRule = {
  ...definePlatformRule('unsupported-feature'),
  level: 'error',
  headline: 'uses what the platform lacks',
  description: 'The pod asks for something that the platform does not have.',
  details:
    'Such a pod needs a node of your own. With `scope: labelled`, a pod that is not sent to the platform is not reported.',
  check: createPlatformCheck('unsupported-feature'),
};
