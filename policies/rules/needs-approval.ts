import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import { reportRestricted } from './restrictions';
import type { BuiltInRule } from './rule';

const platformCheck = createPlatformCheck('needs-approval');

export const needsApproval: BuiltInRule = {
  ...definePlatformRule('needs-approval'),
  level: 'warning',
  headline: 'runs only with an approval',
  description: 'The platform takes the pod only with an approval that podfit cannot see.',
  details: 'If you have that approval, exempt the workload or turn the rule off.',
  check: (sizing, cap) => [...reportRestricted(sizing, 'needs-approval'), ...platformCheck(sizing, cap)],
};
