import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const belowMinimum: BuiltInRule = {
  ...ofPlatforms('below-minimum'),
  level: 'error',
  headline: 'is too small to be admitted',
  description: 'The pod is below a minimum that the platform refuses it for, where it would otherwise raise it.',
  details: 'The way out raises the requests of the first container.',
  check: askPlatform('below-minimum'),
};
