import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const largeInstanceOptIn: BuiltInRule = {
  ...definePlatformRule('large-instance-opt-in'),
  level: 'error',
  headline: 'is refused at this size',
  description: 'The upgrade would reach a size that takes an opt-in, and the pod has none.',
  details: 'podfit never adds the opt-in for you.',
  check: createPlatformCheck('large-instance-opt-in'),
};
