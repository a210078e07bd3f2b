import type { JsonObject } from '../json';
import { countedContainers } from '../sizing';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

const small = (name: string): JsonObject => requesting('250m', '512Mi', name);

export const tooManyContainers: BuiltInRule = {
  id: 'too-many-containers',
  level: 'error',
  description: 'The pod has more containers than maxContainers.',
  details:
    'CCI takes 10 containers in a pod unless the account has had that raised, and Open Telekom Cloud takes 5. ' +
    'Sidecars count, and so do containers added by `bursting.cci.io/pod-sidecars`. Other init containers do not.',
  setting: 'maxContainers',
  example: {
    settings: { maxContainers: 2 },
    wrong: pod(['app', 'proxy', 'logs'].map(small)),
    right: pod(['app', 'proxy'].map(small)),
  },
  check({ hasTooManyContainers, workload, pod, config }) {
    if (!hasTooManyContainers || pod === null) return [];
    const { length } = countedContainers(pod);
    const message =
      `${workload.title} has ${length} containers, and CCI takes ${config.maxContainers}. ` +
      `Move ${length - config.maxContainers} to another pod, or set maxContainers to ${length} if your account allows it.`;
    return [{ message, path: [...pod.path, 'containers'] }];
  },
};
