import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const belowMinimum: BuiltInRule = {
  ...definePlatformRule('below-minimum'),
  level: 'error',
  headline: 'is too small to be admitted',
  description: 'The pod is below a minimum, and the platform refuses it instead of raising its requests.',
  details: 'The suggestion raises the requests of the first container.',
  check: createPlatformCheck('below-minimum'),
};
