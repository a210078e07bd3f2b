import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const reservedMemory: BuiltInRule = {
  ...ofPlatforms('reserved-memory'),
  level: 'info',
  headline: 'gets less memory than it asks for',
  description: 'The need fits the flavor, but not the part of its memory that containers can use.',
  details: 'The pod starts, but can run out of memory below its limit.',
  check: askPlatform('reserved-memory'),
};
