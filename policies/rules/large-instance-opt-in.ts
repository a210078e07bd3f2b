import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const largeInstanceOptIn: BuiltInRule = {
  ...ofPlatforms('large-instance-opt-in'),
  level: 'error',
  headline: 'is refused at this size',
  description: 'The upgrade would pass 32 vCPUs, and the pod has not opted in.',
  details: 'podfit never adds the opt-in for you.',
  check: askPlatform('large-instance-opt-in'),
};
