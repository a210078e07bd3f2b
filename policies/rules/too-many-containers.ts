import { MAX_CONTAINERS } from '../kubernetes/pod';
import { createPlatformCheck } from './platform-check';
import { withPlatformExample } from './by-platform';
import type { BuiltInRule } from './rule';

export const tooManyContainers: BuiltInRule = {
  ...withPlatformExample('too-many-containers'),
  level: 'error',
  headline: 'is over the container limit',
  description: 'The pod has more containers than the platform takes.',
  details:
    'Sidecars count, and other init containers do not. ' +
    `A pod with more than ${MAX_CONTAINERS} containers of all kinds is refused without being sized, on any platform.`,
  setting: 'maxContainers',
  check(sizing, cap) {
    const {
      hasTooManyContainers,
      workload,
      containerCount,
      options: { platform },
    } = sizing;
    if (!hasTooManyContainers) return [];
    if (containerCount === undefined) return createPlatformCheck('too-many-containers')(sizing, cap);
    const { profile, maxContainers } = platform;
    const platformLimit = Number.isFinite(maxContainers)
      ? `${profile.name} takes ${maxContainers}, plain init containers aside. `
      : '';
    const message =
      `${workload.title} has ${containerCount} containers of all kinds, and podfit sizes no pod with more than ${MAX_CONTAINERS}. ` +
      `${platformLimit}Split the pod.`;
    return [{ message, path: [...workload.shape.template, 'spec', 'containers'] }];
  },
};
