import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const reservedMemory: BuiltInRule = {
  ...definePlatformRule('reserved-memory'),
  level: 'info',
  headline: 'gets less memory than it asks for',
  description:
    'The pod fits its flavor, but the platform keeps part of that memory, so the containers get less than they ask ' +
    'for.',
  details: 'The pod starts, but can run out of memory below its limit.',
  check: createPlatformCheck('reserved-memory'),
};
