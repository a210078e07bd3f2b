import * as v from 'valibot';
import { listOf, map, text } from '../../util/schema';
import { allKeys, type PlatformKeys } from '../key-typos';
import { daemonSetPage, labelPages, podLevelPage, UNEVEN, UNSTATED, unsupportedPage } from '../common/pages';
import { unknownResize } from '../common/resize';
import type { Profile } from '../platform';
import { pod, requesting } from '../samples';
import { PROFILE_LABEL, type Selector } from './selection';

export const KEYS: PlatformKeys = { annotations: [], labels: [PROFILE_LABEL] };

export interface FargateSettings {
  /** The selectors of the cluster's Fargate profiles. Without them every pod is sized. */
  readonly profiles?: readonly Selector[];
}

const labels = v.record(
  v.string(),
  text(/^/, 'a string, in quotes if it looks like a number or a boolean'),
  'must be a map.',
);
const selector = map({
  namespace: text(/^[a-z\d*?-]+$/, 'a namespace, with * and ? as wildcards'),
  labels: v.optional(labels),
});

/** The names, keys, settings and rule documentation of AWS Fargate. */
export const FARGATE: Profile = {
  id: 'fargate',
  name: 'Fargate',
  title: 'AWS EKS Fargate',
  kinds: [],
  markers: allKeys(KEYS),
  fields: ['hostNetwork', 'hostPort', 'privileged'],
  pin: undefined,
  written: [],
  unselected: 'matches no Fargate profile',
  onResize: unknownResize('Fargate'),
  settings: {
    profiles: [
      v.pipe(listOf(selector), v.minLength(1, 'must list at least one selector.')),
      "The selectors of the cluster's Fargate profiles.",
    ],
  },
  sampleSettings: ['# profiles: [{ namespace: "shop-*", labels: { tier: web } }]  # without these, every pod is sized'],
  selects: { [PROFILE_LABEL]: 'default' },
  pages: {
    ...labelPages(PROFILE_LABEL, 'default'),
    'unsupported-feature': unsupportedPage("Fargate has no GPUs, privileged containers, host ports or host's network."),
    'daemon-set': daemonSetPage('Fargate'),
    'no-flavor-fits': {
      details: 'The largest flavor is 16 vCPU / 120 GiB, of which Fargate takes 256 MiB. A larger pod stays pending.',
    },
    'default-size': { details: 'The pod gets the smallest flavor, 0.25 vCPU / 0.5 GiB.', example: UNSTATED },
    'limit-mismatch': {
      details:
        'Fargate sizes a pod by its requests. AWS demands limits equal to them, and has warned that a limit above the ' +
        'summed requests can break the launch. A missing limit is not reported.',
      example: UNEVEN,
    },
    'ignored-resources': podLevelPage('Fargate'),
    'flavor-waste': {
      details: 'Fargate adds 256 MiB, so a request of 1 vCPU / 8 GiB is billed as 2 vCPU / 9 GiB.',
      example: { wrong: pod([requesting('1', '8Gi')]), right: pod([requesting('1', '7936Mi')]) },
    },
    'memory-overhead': {
      details: 'Fargate adds 256 MiB, so a round request such as 2Gi is billed as 3 GiB.',
      example: { wrong: pod([requesting('1', '2Gi')]), right: pod([requesting('1', '1792Mi')]) },
    },
    'flavor-upgrade': {
      details:
        'The need is the summed requests and 256 MiB. The flavor is the first that covers it: lowest vCPU, then lowest memory.',
      example: { wrong: pod([requesting('6', '15Gi')]), right: pod([requesting('8', '16128Mi')]) },
    },
  },
};
