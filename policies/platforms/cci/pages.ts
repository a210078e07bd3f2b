import type { JsonObject } from '../../util/json';
import { recordPage } from '../common/pages';
import { container, pod, requesting, type RulePage } from '../samples';
import { BURST_LABEL, MEMORY_RESERVATION, OPT_IN, PIN, POD_SIDECARS, SIZE } from './keys';

const small = (name: string): JsonObject => requesting('250m', '512Mi', name);
const limits = { cpu: '1500m', memory: '4Gi' };
const requests = { cpu: '1', memory: '2Gi' };

/** What CCI adds to the documentation of each rule, by rule id. */
export const CCI_PAGES: Readonly<Record<string, RulePage>> = {
  'invalid-annotation': {
    details: 'A boolean annotation must be `"true"` or `"false"`. Unquoted, the pin `2_4` is the number 24.',
    example: {
      wrong: pod([requesting('40', '96Gi')], { [OPT_IN]: true }),
      right: pod([requesting('40', '96Gi')], { [OPT_IN]: 'true' }),
    },
  },
  'missing-resources': {
    details:
      'CCI cannot size such a pod and refuses it. Pod-level resources alone do not count either, but there podfit ' +
      'adds the pin wherever it edits. For a pod that is not meant for CCI, set `scope: labelled` or give it the ' +
      `label \`${BURST_LABEL}: "off"\`.`,
    example: { wrong: pod([container('app')]), right: pod([requesting('500m', '1Gi')]) },
  },
  'too-many-containers': {
    details:
      'CCI takes 10 containers in a pod unless the account has had that raised, and Open Telekom Cloud takes 5. ' +
      `The setting is \`maxContainers\`. Containers added by \`${POD_SIDECARS}\` count.`,
    example: {
      settings: { maxContainers: 2 },
      wrong: pod(['app', 'proxy', 'logs'].map(small)),
      right: pod(['app', 'proxy'].map(small)),
    },
  },
  'pinned-flavor': {
    details:
      `\`${PIN}\` fixes the flavor, as vCPUs and GiB in the form \`2.00_4.0\`. CCI refuses the pod unless the pin ` +
      'names a listed flavor that covers the need.',
    example: {
      wrong: pod([requesting('3', '6Gi')], { [PIN]: '2.00_4.0' }),
      right: pod([requesting('3', '6Gi')], { [PIN]: '4.00_6.0' }),
    },
  },
  'large-instance-opt-in': {
    details:
      'CCI upgrades a pod to more than 32 vCPUs only with the opt-in annotation on the pod or its template. Memory ' +
      'alone can take a pod there: 16 vCPU / 300 GiB fits no smaller flavor. A need that equals a flavor, or a pin of ' +
      'your own, needs no opt-in.',
    example: {
      wrong: pod([requesting('40', '96Gi')]),
      right: pod([requesting('40', '96Gi')], { [OPT_IN]: 'true' }),
    },
  },
  'size-mismatch': recordPage(SIZE, '4.00_8.0', '0.50_2.0'),
  'no-flavor-fits': { details: 'The largest flavor is 64 vCPU / 512 GiB.' },
  'limit-only-inflation': {
    details:
      'CCI sums requests but takes only the largest limit. The rule does not apply to pods that go directly to the CCI API.',
    example: {
      wrong: pod([container('app', { limits }), container('proxy', { limits })]),
      right: pod([container('app', { requests, limits }), container('proxy', { requests, limits })]),
    },
  },
  'suspect-annotation': {
    details:
      'It also reports a scheduling label with an unknown value, a pin that is not in the form `2.00_4.0`, and a ' +
      'pin that lacks only the 1 GiB of `memory-reservation`.',
    example: {
      wrong: pod([requesting('2', '4Gi')], { 'resource.cci.io/pod-size-spec': '2.00_4.0' }),
      right: pod([requesting('2', '4Gi')], { [PIN]: '2.00_4.0' }),
    },
  },
  'flavor-waste': {
    details: 'A smaller pin also helps a pod that is upgraded to 2 vCPU / 4 GiB although 2 or 3 GiB would cover it.',
  },
  'reserved-memory': {
    details:
      'In a flavor above 2 GiB, CCI keeps 400 MiB and another 20 MiB for each GiB: 4 GiB leaves 3616 MiB. ' +
      `\`${MEMORY_RESERVATION}: "true"\` adds 1 GiB to the need.`,
    example: {
      wrong: pod([requesting('1', '4Gi')]),
      right: pod([requesting('1', '4Gi')], { [MEMORY_RESERVATION]: 'true' }),
    },
  },
  'flavor-upgrade': {
    details:
      'The flavor is the first that covers the need: lowest vCPU first, then lowest memory. The message also says ' +
      'when the flavor depends on pod-level resources and the pod has no pin.',
  },
};
