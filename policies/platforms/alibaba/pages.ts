import {
  daemonSetPage,
  podLevelPage,
  SMALL_CONTAINER,
  HIGH_LIMITS_EXAMPLE,
  NO_RESOURCES_EXAMPLE,
} from '../common/pages';
import { container, pod, requesting, type RulePage } from '../samples';

/** Returns the rule documentation that ACS and ECI share. */
export function alibabaPages(name: string, pinKey: string): Record<string, RulePage> {
  const pinned = pod([SMALL_CONTAINER], { [pinKey]: '0.5-2Gi' });
  return {
    'invalid-annotation': {
      details: `It covers \`${pinKey}\`, the labels, and the variable that leaves a container out of the size.`,
      example: { wrong: pod([SMALL_CONTAINER], { [pinKey]: 2 }), right: pinned },
    },
    'suspect-annotation': {
      details: `\`${pinKey}\` counts only on the pod, so for a workload only on its template.`,
      example: { wrong: pod([SMALL_CONTAINER], { [pinKey.slice(0, -1)]: '0.5-2Gi' }), right: pinned },
    },
    'daemon-set': daemonSetPage(name),
    'no-flavor-fits': { details: 'The largest flavor is 64 vCPU / 512 GiB.' },
    'default-size': { details: 'The pod gets 2 vCPU / 4 GiB, and is billed for it.', example: NO_RESOURCES_EXAMPLE },
    'ignored-resources': podLevelPage(name),
    'billed-limits': { details: `${name} bills the summed limits.`, example: HIGH_LIMITS_EXAMPLE },
    'flavor-waste': {
      details: 'A pin that is well above the need is reported too.',
      example: { wrong: pod([requesting('1100m', '2Gi')]), right: pod([requesting('1', '2Gi')]) },
    },
    'flavor-upgrade': {
      details: 'The flavor is the first that covers the need: lowest vCPU, then lowest memory.',
      example: {
        wrong: pod([requesting('2', '3584Mi')]),
        right: pod([container('app', { limits: { cpu: '2', memory: '4Gi' } })]),
      },
    },
  };
}
