import type { JsonObject } from '../../util/json';
import { booleanSchema } from '../../util/schema';
import { alibabaPages } from '../alibaba/pages';
import { ECI_RECORD } from '../alibaba/record';
import { listKeys, type PlatformKeys } from '../key-typos';
import { recordPage, restrictionPage } from '../common/pages';
import { describeUnknownResize } from '../common/resize';
import { PINNED, type PinForm } from '../pin';
import type { PlatformProfile } from '../platform';
import { pod, requesting } from '../samples';
import { withFirstChoice } from './choices';
import { ECI_RESTRICTIONS } from './restrictions';

export const PIN = 'k8s.aliyun.com/eci-use-specs';
export const PIN_FORM: PinForm = { key: PIN, sample: '2-4Gi', replaceSize: withFirstChoice };
export const ECI_LABEL = 'alibabacloud.com/eci';
export const SPOT = 'k8s.aliyun.com/eci-spot-strategy';
/** With either of these annotations, the pod is billed as an ECS instance type. */
export const ECS_KEYS = ['k8s.aliyun.com/eci-instance-family', 'k8s.aliyun.com/eci-instance-generation'];
export const IGNORE_VARIABLE = '__ECI_RESOURCE_IGNORE__';
export const KEYS: PlatformKeys = { annotations: [PIN, SPOT, ...ECS_KEYS], labels: [ECI_LABEL] };
export const MAX_ECI_CONTAINERS = 20;

export interface EciSettings {
  /** Whether the region has the finer sizes from 2 to 8 vCPU. */
  readonly regionalSizes?: boolean;
}

const podWithContainers = (containers: number): JsonObject =>
  pod(Array.from({ length: containers }, (_, index) => requesting('100m', '200Mi', `worker-${index}`)));

/** The names, keys, settings and rule documentation of Alibaba Cloud ECI. */
export const ECI: PlatformProfile = {
  id: 'eci',
  name: 'ECI',
  title: 'Alibaba Cloud ECI',
  kinds: [],
  sizingKeys: listKeys(KEYS),
  fields: ['hostNetwork', 'hostPath', IGNORE_VARIABLE],
  restrictions: ECI_RESTRICTIONS,
  pin: PIN_FORM,
  writtenKeys: [PIN, PINNED],
  unselectedText: 'not labelled for ECI',
  onResize: describeUnknownResize('ECI'),
  settings: { regionalSizes: [booleanSchema, 'Whether the region has the finer sizes from 2 to 8 vCPU.'] },
  sampleSettings: ['regionalSizes: false  # or true: whether the region has the finer sizes from 2 to 8 vCPU'],
  selectingLabels: { [ECI_LABEL]: 'true' },
  pages: {
    ...alibabaPages('ECI', PIN),
    'unsupported-feature': restrictionPage("ECI has no hostPath volumes, and does not share the host's network.", {
      hostNetwork: true,
    }),
    'too-many-containers': {
      details: `ECI takes ${MAX_ECI_CONTAINERS} containers in a pod.`,
      example: { wrong: podWithContainers(MAX_ECI_CONTAINERS + 1), right: podWithContainers(2) },
    },
    'size-mismatch': recordPage(ECI_RECORD, '4.0-8.0Gi', '0.5-2.0Gi'),
    'pinned-flavor': {
      details:
        `\`${PIN}\` replaces the need with the first of its choices, in the form \`2-4Gi\`. A size that is not listed ` +
        'is rounded up, and one below the need is a `suspect-annotation`.',
      example: {
        wrong: pod([requesting('2', '4Gi')], { [PIN]: '2C4G' }),
        right: pod([requesting('2', '4Gi')], { [PIN]: '2-4Gi' }),
      },
    },
  },
};
