import { alibabaPages } from '../alibaba/pages';
import { ACS_RECORD } from '../alibaba/record';
import { listKeys, type PlatformKeys } from '../key-typos';
import { HOST_PATH_VOLUME, recordPage, restrictionPage } from '../common/pages';
import { describeUnknownResize } from '../common/resize';
import { PINNED, type PinForm } from '../pin';
import type { PlatformProfile } from '../platform';
import { container, pod, requesting } from '../samples';
import { ACS_RESTRICTIONS } from './restrictions';

export const PIN = 'alibabacloud.com/pod-required-spec';
export const PIN_FORM: PinForm = { key: PIN, sample: '2-4Gi' };
export const ACS_LABEL = 'alibabacloud.com/acs';
export const CLASS_LABEL = 'alibabacloud.com/compute-class';
export const IGNORE_VARIABLE = '__IGNORE_RESOURCE__';
export const KEYS: PlatformKeys = { annotations: [PIN], labels: [ACS_LABEL, CLASS_LABEL] };

const limitOnly = { limits: { cpu: '2', memory: '4Gi' } };

/** The names, keys and rule documentation of Alibaba Cloud ACS. */
export const ACS: PlatformProfile = {
  id: 'acs',
  name: 'ACS',
  title: 'Alibaba Cloud ACS',
  kinds: [],
  sizingKeys: listKeys(KEYS),
  fields: ['hostPath', IGNORE_VARIABLE],
  restrictions: ACS_RESTRICTIONS,
  pin: PIN_FORM,
  writtenKeys: [PIN, PINNED],
  unselectedText: 'not labelled for ACS',
  onResize: describeUnknownResize('ACS'),
  settings: {},
  sampleSettings: [],
  selectingLabels: { [ACS_LABEL]: 'true' },
  pages: {
    ...alibabaPages('ACS', PIN),
    'unsupported-feature': restrictionPage(
      'ACS refuses hostPath volumes, and more than 512 GiB of ephemeral storage.',
      HOST_PATH_VOLUME,
    ),
    'restricted-feature': restrictionPage(
      'ACS sets `hostNetwork`, `hostPID` and `hostIPC` to false, and runs the pod.',
      { hostNetwork: true },
    ),
    'size-mismatch': recordPage(ACS_RECORD, '4-8Gi', '0.5-2Gi'),
    'pinned-flavor': {
      details:
        `\`${PIN}\` replaces the need, as vCPUs and GiB in the form \`2-4Gi\`. ACS refuses another form, and a pin ` +
        'below the summed requests. A size that is not listed is rounded up.',
      example: {
        wrong: pod([requesting('2', '4Gi')], { [PIN]: '1-4Gi' }),
        right: pod([requesting('2', '4Gi')], { [PIN]: '2-4Gi' }),
      },
    },
    'needs-approval': {
      details: 'More than 16 vCPU or 128 GiB requires a support ticket.',
      example: { wrong: pod([requesting('24', '48Gi')]), right: pod([requesting('16', '48Gi')]) },
    },
    'limit-only-inflation': {
      details:
        'ACS takes the larger of the summed requests and the summed limits, so this happens only if another container has no limits.',
      example: {
        wrong: pod([container('app', limitOnly), requesting('1', '2Gi', 'proxy')]),
        right: pod([
          container('app', { ...limitOnly, requests: { cpu: '1', memory: '2Gi' } }),
          requesting('1', '2Gi', 'proxy'),
        ]),
      },
    },
  },
};
