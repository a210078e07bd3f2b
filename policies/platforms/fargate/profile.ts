import * as v from 'valibot';
import { listSchema, strictMap, textMatching } from '../../util/schema';
import { listKeys, type PlatformKeys } from '../key-typos';
import {
  daemonSetPage,
  labelPages,
  podLevelPage,
  HIGH_LIMITS_EXAMPLE,
  NO_RESOURCES_EXAMPLE,
  recordPage,
  restrictionPage,
  SMALL_CONTAINER,
} from '../common/pages';
import { describeUnknownResize } from '../common/resize';
import type { PlatformProfile } from '../platform';
import { job, pod, requesting } from '../samples';
import { FARGATE_RESTRICTIONS } from './restrictions';
import { PROFILE_LABEL, type FargateSelector } from './selection';

export const KEYS: PlatformKeys = { annotations: [], labels: [PROFILE_LABEL] };

export interface FargateSettings {
  /** The selectors of the cluster's Fargate profiles. Without them every pod is sized. */
  readonly profiles?: readonly FargateSelector[];
}

const labels = v.record(
  v.string(),
  textMatching(/^/, 'a string, in quotes if it looks like a number or a boolean'),
  'must be a map.',
);
const selector = strictMap({
  namespace: textMatching(/^[a-z\d*?-]+$/, 'a namespace, with * and ? as wildcards'),
  labels: v.optional(labels),
});

/** The names, keys, settings and rule documentation of AWS Fargate. */
export const FARGATE: PlatformProfile = {
  id: 'fargate',
  name: 'Fargate',
  title: 'AWS EKS Fargate',
  kinds: [],
  sizingKeys: listKeys(KEYS),
  fields: [
    'hostNetwork',
    'hostPort',
    'hostPath',
    'privileged',
    'capabilities',
    'kubernetes.io/arch',
    'kubernetes.io/os',
  ],
  restrictions: FARGATE_RESTRICTIONS,
  billsFinishedPods: true,
  pin: undefined,
  writtenKeys: [],
  unselectedText: 'matches no Fargate profile',
  onResize: describeUnknownResize('Fargate'),
  settings: {
    profiles: [
      v.pipe(listSchema(selector), v.minLength(1, 'must list at least one selector.')),
      "The selectors of the cluster's Fargate profiles.",
    ],
  },
  sampleSettings: ['# profiles: [{ namespace: "shop-*", labels: { tier: web } }]  # without these, every pod is sized'],
  selectingLabels: { [PROFILE_LABEL]: 'default' },
  pages: {
    ...labelPages(PROFILE_LABEL, 'default'),
    'unsupported-feature': restrictionPage(
      "Fargate refuses the host's network, host ports, hostPath and EBS volumes, privileged containers, GPUs, " +
        'Inferentia, Arm, Windows, and more than 175 GiB of ephemeral storage. It also refuses the capability ' +
        '`NET_ADMIN`, and so the init containers of Istio and Linkerd.',
      { hostNetwork: true },
    ),
    'restricted-feature': restrictionPage(
      "Fargate has been seen to refuse `allowPrivilegeEscalation: true`, the host's processes and IPC, and added " +
        'capabilities. The rule also reports a claim on `gp2` or `gp3` if that StorageClass is not in the input.',
      { hostPID: true },
    ),
    'finished-pod-billed': {
      details: 'AWS documents this for Jobs. That it also holds for the Jobs that a CronJob keeps is inferred.',
      example: { wrong: job([SMALL_CONTAINER]), right: job([SMALL_CONTAINER], { ttlSecondsAfterFinished: 300 }) },
    },
    'size-mismatch': recordPage('CapacityProvisioned', '4vCPU 8GB', '0.5vCPU 2GB'),
    'daemon-set': daemonSetPage('Fargate'),
    'no-flavor-fits': {
      details: 'The largest flavor is 16 vCPU / 120 GiB, of which Fargate takes 256 MiB. A larger pod stays pending.',
    },
    'default-size': {
      details: 'The pod gets the smallest flavor, 0.25 vCPU / 0.5 GiB.',
      example: NO_RESOURCES_EXAMPLE,
    },
    'limit-mismatch': {
      details:
        'Fargate sizes a pod by its requests. AWS demands limits equal to them, and has warned that a limit above the ' +
        'summed requests can break the launch. A missing limit is not reported.',
      example: HIGH_LIMITS_EXAMPLE,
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
