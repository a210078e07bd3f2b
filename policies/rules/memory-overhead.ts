import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import { flavorWaste } from './flavor-waste';
import type { BuiltInRule } from './rule';

const platformCheck = createPlatformCheck('memory-overhead');

export const memoryOverhead: BuiltInRule = {
  ...definePlatformRule('memory-overhead'),
  level: 'info',
  headline: 'is just over a smaller size',
  description: 'Only the memory that the platform adds takes the pod past a flavor.',
  details:
    'It gives the cut that makes room for that memory, where that is at most a quarter of the request. A saving ' +
    'large enough for `flavor-waste` is reported there instead.',
  check(sizing, cap, options) {
    const notes = platformCheck(sizing, cap).filter(({ suggestions = [] }) => suggestions.some(Boolean));
    return notes.length > 0 && flavorWaste.check(sizing, cap, options).length > 0 ? [] : notes;
  },
};
