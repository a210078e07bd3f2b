import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const limitMismatch: BuiltInRule = {
  ...definePlatformRule('limit-mismatch'),
  level: 'warning',
  headline: 'has limits unequal to its requests',
  description: 'A request and its limit differ, and the platform does not honour both.',
  details: 'The first suggestion keeps the flavor, and the second keeps the higher value.',
  check: createPlatformCheck('limit-mismatch'),
};
