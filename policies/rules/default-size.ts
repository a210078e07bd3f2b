import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const defaultSize: BuiltInRule = {
  ...definePlatformRule('default-size'),
  level: 'warning',
  headline: 'gets a size by default',
  description: 'No CPU or memory is stated, so the platform chooses a size and bills it.',
  details: 'That size may be far too small or far too large. A value of zero counts as not stated.',
  check: createPlatformCheck('default-size'),
};
