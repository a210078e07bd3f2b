import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import { flavorWaste } from './flavor-waste';
import type { BuiltInRule } from './rule';

const platformNotes = askPlatform('memory-overhead');

export const memoryOverhead: BuiltInRule = {
  ...ofPlatforms('memory-overhead'),
  level: 'info',
  headline: 'is just over a smaller size',
  description: 'Only the memory that the platform adds takes the pod past a flavor.',
  details:
    'It gives the cut that makes room for that memory, where that is at most a quarter of the request. A saving ' +
    'large enough for `flavor-waste` is reported there instead.',
  check(sizing, cap, options) {
    const notes = platformNotes(sizing, cap).filter(({ waysOut = [] }) => waysOut.some(Boolean));
    return notes.length > 0 && flavorWaste.check(sizing, cap, options).length > 0 ? [] : notes;
  },
};
