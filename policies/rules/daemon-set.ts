import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const daemonSet: BuiltInRule = {
  ...definePlatformRule('daemon-set'),
  level: 'warning',
  headline: 'does not run on the platform',
  description: 'A DaemonSet does not run on the platform, so the pods there go without it.',
  details:
    'A log shipper or an agent has to run as a sidecar there. The rule is silent for a DaemonSet that the platform ' +
    'would not take anyway, and for one that chooses its nodes by a label other than the OS or the architecture.',
  check: createPlatformCheck('daemon-set'),
};
