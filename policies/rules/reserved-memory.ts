import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const reservedMemory: BuiltInRule = {
  ...definePlatformRule('reserved-memory'),
  level: 'info',
  headline: 'gets less memory than it asks for',
  description: 'The need fits the flavor, but not the part of its memory that containers can use.',
  details: 'The pod starts, but can run out of memory below its limit.',
  check: createPlatformCheck('reserved-memory'),
};
