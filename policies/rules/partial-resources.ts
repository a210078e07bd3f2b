import { RESOURCES } from '../kubernetes/quantity';
import { describeFlavor, RESOURCE_WORDS } from '../platforms/describe';
import { getNeedContainers, setsResource, setsAnyResource } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import { createPlatformCheck } from './platform-check';
import { container, pod, requesting } from './examples';
import type { BuiltInRule } from './rule';
import { suggestSampleRequests } from './suggestions';

const platformCheck = createPlatformCheck('partial-resources');

export const partialResources: BuiltInRule = {
  id: 'partial-resources',
  level: 'warning',
  headline: 'states only CPU or only memory',
  description: 'The pod has no pin and states CPU or memory, but not both.',
  details:
    'The missing resource counts as zero, so the pod gets the smallest amount of it that the platform offers with ' +
    'the other resource.',
  example: { wrong: pod([container('app', { requests: { cpu: '1' } })]), right: pod([requesting('1', '2Gi')]) },
  dependsOnDefaults: true,
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.userPin || sizing.fit.intended === null) return [];
    // The requests of such a pod are its size as they stand.
    if (sizing.record && sizing.record.predicted === undefined) return [];
    const { workload, need, pod, options } = sizing;
    const missing = RESOURCES.find((resource) => !setsResource(need, resource));
    // A platform that defaults each container separately reports each one itself.
    const own = platformCheck(sizing, cap);
    if (own.length > 0 || missing === undefined || !setsAnyResource(need)) return own;
    const first = getNeedContainers(need, pod).find(({ role, isInjected }) => role === 'regular' && !isInjected);
    return [
      {
        message:
          `${workload.title} states no ${RESOURCE_WORDS[missing]}, so it gets the least that ${options.platform.profile.name} offers for the rest: ` +
          `${describeFlavor(sizing.fit.intended)}.`,
        path: [...(first?.path ?? pod.path), 'resources'],
        suggestions: [suggestSampleRequests(sizing, [missing], sizing.fit.intended, cap)],
      },
    ];
  },
};
