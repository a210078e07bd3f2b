import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const largeInstanceOptIn: BuiltInRule = {
  ...definePlatformRule('large-instance-opt-in'),
  level: 'error',
  headline: 'is refused at this size',
  description: 'The pod would be rounded up to a flavor that requires an opt-in annotation, and it has none.',
  details: 'The opt-in is an annotation that agrees to the cost of a large flavor. podfit never adds it for you.',
  check: createPlatformCheck('large-instance-opt-in'),
};
