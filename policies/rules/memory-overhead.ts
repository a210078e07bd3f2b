import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import { flavorWaste } from './flavor-waste';
import type { BuiltInRule } from './rule';

const platformCheck = createPlatformCheck('memory-overhead');

export const memoryOverhead: BuiltInRule = {
  ...definePlatformRule('memory-overhead'),
  level: 'info',
  headline: 'is just over a smaller size',
  description: 'The pod would fit a smaller flavor, but for the memory that the platform adds to it.',
  details:
    'The suggestion lowers the memory request to make room for what the platform adds, if that takes at most a ' +
    'quarter of the request. A saving that is large enough for `flavor-waste` is reported under that rule instead.',
  check(sizing, cap, options) {
    const notes = platformCheck(sizing, cap).filter(({ suggestions = [] }) => suggestions.some(Boolean));
    return notes.length > 0 && flavorWaste.check(sizing, cap, options).length > 0 ? [] : notes;
  },
};
