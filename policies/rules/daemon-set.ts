import { createPlatformCheck } from './platform-check';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';

export const daemonSet: BuiltInRule = {
  ...definePlatformRule('daemon-set'),
  level: 'warning',
  headline: 'does not run on the platform',
  description: 'The platform runs no DaemonSets, so its pods do not get the service that this one provides.',
  details:
    'A log shipper or an agent has to run as a sidecar there. The rule does not report a DaemonSet that is not sent ' +
    'to the platform, or one that selects its nodes by a label other than the OS or the architecture.',
  check: createPlatformCheck('daemon-set'),
};
