import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const missingResources: BuiltInRule = {
  ...definePlatformRule('missing-resources'),
  level: 'error',
  headline: 'states too little to be sized',
  description: 'The pod has no pin, and no container states CPU or memory.',
  details: 'A value of zero counts as not stated.',
  dependsOnDefaults: true,
  check: createPlatformCheck('missing-resources'),
};
