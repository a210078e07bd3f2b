import { OPT_IN } from '../platforms/cci/keys';
import { askPlatform } from './ask-platform';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const largeInstanceOptIn: BuiltInRule = {
  id: 'large-instance-opt-in',
  level: 'error',
  headline: 'is refused at this size',
  description: 'The upgrade would pass 32 vCPUs, and the pod has not opted in.',
  details:
    'CCI upgrades a pod to more than 32 vCPUs only with the opt-in annotation on the pod or its template. Memory ' +
    'alone can take a pod there: 16 vCPU / 300 GiB fits no smaller flavor. A need that equals a flavor, or a pin of ' +
    'your own, needs no opt-in. podfit never adds it for you.',
  example: {
    wrong: pod([requesting('40', '96Gi')]),
    right: pod([requesting('40', '96Gi')], { [OPT_IN]: 'true' }),
  },
  check: askPlatform('large-instance-opt-in'),
};
