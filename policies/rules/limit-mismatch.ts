import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const limitMismatch: BuiltInRule = {
  ...ofPlatforms('limit-mismatch'),
  level: 'warning',
  headline: 'has limits unequal to its requests',
  description: 'A request and its limit differ, and the platform does not honour both.',
  details: 'The first suggestion keeps the flavor, and the second keeps the higher value.',
  check: askPlatform('limit-mismatch'),
};
