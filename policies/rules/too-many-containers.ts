import type { JsonObject } from '../basics/json';
import { MOST_CONTAINERS } from '../kubernetes/pod';
import { askPlatform } from './ask-platform';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

const small = (name: string): JsonObject => requesting('250m', '512Mi', name);

export const tooManyContainers: BuiltInRule = {
  id: 'too-many-containers',
  level: 'error',
  headline: 'is over the container limit',
  description: 'The pod has more containers than maxContainers.',
  details:
    'CCI takes 10 containers in a pod unless the account has had that raised, and Open Telekom Cloud takes 5. ' +
    'Sidecars count, and so do containers added by `bursting.cci.io/pod-sidecars`. Other init containers do not. ' +
    `A pod with more than ${MOST_CONTAINERS} containers of all kinds is refused without being sized, whatever the setting.`,
  setting: 'maxContainers',
  example: {
    settings: { maxContainers: 2 },
    wrong: pod(['app', 'proxy', 'logs'].map(small)),
    right: pod(['app', 'proxy'].map(small)),
  },
  check(sizing, cap) {
    const {
      hasTooManyContainers,
      workload,
      crowd,
      options: { platform },
    } = sizing;
    if (!hasTooManyContainers) return [];
    if (crowd === undefined) return askPlatform('too-many-containers')(sizing, cap);
    const message =
      `${workload.title} has ${crowd} containers of all kinds, and podfit sizes no pod with more than ${MOST_CONTAINERS}. ` +
      `${platform.profile.name} takes ${platform.maxContainers}, plain init containers aside. Split the pod.`;
    return [{ message, path: [...workload.shape.template, 'spec', 'containers'] }];
  },
};
