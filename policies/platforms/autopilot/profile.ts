import type { JsonObject } from '../../util/json';
import { booleanSchema } from '../../util/schema';
import { listKeys, type PlatformKeys } from '../key-typos';
import { podLevelPage, SMALL_CONTAINER, NO_RESOURCES_EXAMPLE } from '../common/pages';
import { describeUnknownResize } from '../common/resize';
import type { PlatformProfile } from '../platform';
import { container, pod, requesting } from '../samples';
import { AUTOPILOT_RESTRICTIONS } from './restrictions';

export const CLASS_LABEL = 'cloud.google.com/compute-class';
export const SAFE_TO_EVICT = 'cluster-autoscaler.kubernetes.io/safe-to-evict';
export const PRIMARY = 'autopilot.gke.io/primary-container';
/** Autopilot records in this annotation what it was given and what it made of that. */
export const ADJUSTMENT = 'autopilot.gke.io/resource-adjustment';
export const KEYS: PlatformKeys = { annotations: [SAFE_TO_EVICT, PRIMARY], labels: [] };

export interface AutopilotSettings {
  /** Whether the cluster lets pods burst, which needs GKE 1.30.2-gke.1394000 or later, and cgroup v2. */
  readonly bursting?: boolean;
}

const term = { labelSelector: { matchLabels: { app: 'web' } }, topologyKey: 'kubernetes.io/hostname' };
const antiAffinity = { affinity: { podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [term] } } };
const withScratchSpace = (size: string): JsonObject =>
  pod([container('app', { requests: { cpu: '1', memory: '2Gi', 'ephemeral-storage': size } })]);
const adjustedTo = (cpu: string): JsonObject => {
  const side = (asked: string): JsonObject => ({
    containers: [{ name: 'app', requests: { cpu: asked, memory: '512Mi' } }],
  });
  const annotations = { [ADJUSTMENT]: JSON.stringify({ input: side('100m'), output: side(cpu) }) };
  return { ...pod([requesting(cpu, '512Mi')], annotations), status: { phase: 'Running' } };
};
const extended = pod([SMALL_CONTAINER], { [SAFE_TO_EVICT]: 'false' });

/** The names, keys, settings and rule documentation of GKE Autopilot. */
export const AUTOPILOT: PlatformProfile = {
  id: 'autopilot',
  name: 'Autopilot',
  title: 'GKE Autopilot',
  kinds: [],
  sizingKeys: listKeys(KEYS),
  fields: [CLASS_LABEL, 'nodeSelector', 'nodeAffinity', 'podAntiAffinity', 'tolerations', 'privileged'],
  restrictions: AUTOPILOT_RESTRICTIONS,
  pin: undefined,
  writtenKeys: [],
  unselectedText: 'chooses no Autopilot class',
  onResize: describeUnknownResize('Autopilot'),
  settings: { bursting: [booleanSchema, 'Whether the cluster lets pods burst.'] },
  sampleSettings: ['bursting: true  # or false: before GKE 1.30.2-gke.1394000, or without cgroup v2'],
  selectingLabels: {},
  pages: {
    'invalid-resources': {
      details: 'Autopilot lowers a request that is above its limit, so that is a `limit-mismatch`.',
      example: { wrong: pod([requesting('1', '2GB')]), right: pod([requesting('1', '2Gi')]) },
    },
    'invalid-annotation': {
      details: `It covers \`${SAFE_TO_EVICT}\`, \`${PRIMARY}\` and the compute class.`,
      example: { wrong: pod([SMALL_CONTAINER], { [SAFE_TO_EVICT]: false }), right: extended },
    },
    'suspect-annotation': {
      details: 'It also reports a primary container that the pod does not have.',
      example: {
        wrong: pod([SMALL_CONTAINER], { [PRIMARY]: 'ap' }),
        right: pod([SMALL_CONTAINER], { [PRIMARY]: 'app' }),
      },
    },
    'no-flavor-fits': {
      details:
        'The largest general-purpose pod is 30 vCPU / 110 GiB. `podfit flavors --platform autopilot` lists the other classes.',
    },
    'below-minimum': {
      details: 'With required pod anti-affinity, a general-purpose pod must request 0.5 vCPU / 0.5 GiB.',
      example: {
        wrong: pod([requesting('250m', '512Mi')], undefined, antiAffinity),
        right: pod([requesting('500m', '512Mi')], undefined, antiAffinity),
      },
    },
    'unsupported-feature': {
      details: 'A pod may request 10 GiB of ephemeral storage in all. A container that states none counts as 1 GiB.',
      example: { wrong: withScratchSpace('20Gi'), right: withScratchSpace('10Gi') },
    },
    'size-mismatch': {
      details: `The record is the pod's requests. The prediction needs \`${ADJUSTMENT}\`, on the pod or on its controller.`,
      example: { wrong: adjustedTo('250m'), right: adjustedTo('100m') },
    },
    'needs-approval': {
      details:
        "Autopilot refuses these unless the cluster allows them: privileged containers, the host's namespaces, host " +
        'ports, hostPath volumes other than read-only ones in /var/log, and capabilities such as `NET_ADMIN`, which ' +
        'the init containers of Istio and Linkerd have.',
      example: {
        wrong: pod([{ ...SMALL_CONTAINER, securityContext: { privileged: true } }]),
        right: pod([SMALL_CONTAINER]),
      },
    },
    'default-size': {
      details: 'Each such container gets 0.5 vCPU / 2 GiB, and in a DaemonSet 50m / 100Mi.',
      example: NO_RESOURCES_EXAMPLE,
    },
    'partial-resources': {
      details:
        'It is reported for each container. Autopilot fills in the other request to fit the ratio, and a container ' +
        'without a CPU request has been seen to get 500m.',
    },
    'limit-mismatch': {
      details: 'Autopilot lowers a request to its limit. Without bursting, it also lowers each limit to its request.',
      example: {
        wrong: pod([container('app', { requests: { cpu: '2', memory: '2Gi' }, limits: { cpu: '1' } })]),
        right: pod([container('app', { requests: { cpu: '1', memory: '2Gi' }, limits: { cpu: '1' } })]),
      },
    },
    'ignored-resources': podLevelPage('Autopilot'),
    'flavor-waste': {
      details: 'There are steps only without bursting, where CPU is a multiple of 250m.',
      example: {
        settings: { autopilot: { bursting: false } },
        wrong: pod([requesting('260m', '1Gi')]),
        right: pod([requesting('250m', '1Gi')]),
      },
    },
    'flavor-upgrade': {
      details: "Autopilot raises the summed requests to the class's minimum and ratio, and bills the result.",
      example: { wrong: pod([requesting('4', '1Gi')]), right: pod([requesting('4', '4Gi')]) },
    },
  },
};
