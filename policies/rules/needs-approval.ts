import { askPlatform } from './ask-platform';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const needsApproval: BuiltInRule = {
  ...ofPlatforms('needs-approval'),
  level: 'warning',
  headline: 'runs only with an approval',
  description: 'The platform takes the pod only with an approval that podfit cannot see.',
  details: 'If you have that approval, exempt the workload or turn the rule off.',
  check: askPlatform('needs-approval'),
};
