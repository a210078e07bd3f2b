import { MOST_CONTAINERS } from '../kubernetes/pod';
import { askPlatform } from './ask-platform';
import { exampleOfPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';

export const tooManyContainers: BuiltInRule = {
  ...exampleOfPlatforms('too-many-containers'),
  level: 'error',
  headline: 'is over the container limit',
  description: 'The pod has more containers than the platform takes.',
  details:
    'Sidecars count, and other init containers do not. ' +
    `A pod with more than ${MOST_CONTAINERS} containers of all kinds is refused without being sized, on any platform.`,
  setting: 'maxContainers',
  check(sizing, cap) {
    const {
      hasTooManyContainers,
      workload,
      crowd,
      options: { platform },
    } = sizing;
    if (!hasTooManyContainers) return [];
    if (crowd === undefined) return askPlatform('too-many-containers')(sizing, cap);
    const { profile, maxContainers } = platform;
    const most = Number.isFinite(maxContainers)
      ? `${profile.name} takes ${maxContainers}, plain init containers aside. `
      : '';
    const message =
      `${workload.title} has ${crowd} containers of all kinds, and podfit sizes no pod with more than ${MOST_CONTAINERS}. ` +
      `${most}Split the pod.`;
    return [{ message, path: [...workload.shape.template, 'spec', 'containers'] }];
  },
};
