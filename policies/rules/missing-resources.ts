import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const missingResources: BuiltInRule = {
  ...ofPlatforms('missing-resources'),
  level: 'error',
  headline: 'states too little to be sized',
  description: 'The pod has no pin, and no container states CPU or memory.',
  details: 'Zero counts as not stated.',
  yieldsToDefaults: true,
  check: askPlatform('missing-resources'),
};
