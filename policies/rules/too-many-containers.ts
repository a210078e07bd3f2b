import type { JsonObject } from '../basics/json';
import { MOST_CONTAINERS } from '../kubernetes/pod';
import { countedContainers } from '../sizing/sizing';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

const small = (name: string): JsonObject => requesting('250m', '512Mi', name);

export const tooManyContainers: BuiltInRule = {
  id: 'too-many-containers',
  level: 'error',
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
  check({ hasTooManyContainers, workload, pod, config }) {
    if (!hasTooManyContainers) return [];
    const path = [...workload.shape.template, 'spec', 'containers'];
    if (workload.crowd !== undefined) {
      const message =
        `${workload.title} has ${workload.crowd.length} containers of all kinds, and podfit sizes no pod with more ` +
        `than ${MOST_CONTAINERS}. CCI takes ${config.maxContainers}, plain init containers aside. Split the pod.`;
      return [{ message, path }];
    }
    const length = pod === null ? 0 : countedContainers(pod).length;
    const message =
      `${workload.title} has ${length} containers, and CCI takes ${config.maxContainers}. ` +
      `Move ${length - config.maxContainers} to another pod, or set maxContainers to ${length} if your account allows it.`;
    return [{ message, path }];
  },
};
