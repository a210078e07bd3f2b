import * as v from 'valibot';
import { mustBe, oneOf } from '../../util/schema';
import { TEMPLATE_PATH } from '../../workloads/kinds';
import type { CatalogRow } from '../catalog';
import { PINNED } from '../pin';
import type { PlatformProfile, Route } from '../platform';
import { CCI_ROWS, type Rounding } from './catalog';
import { catalogSchema } from './catalog-schema';
import { BURST_LABEL, BURST_LABELS, OPT_IN, PIN, PIN_FORM, SIZE, SIZING_KEYS } from './keys';
import { CCI_PAGES } from './pages';
import { GATE_CPU } from './upgrade';

export interface CciSettings {
  readonly route?: 'auto' | Route;
  readonly rounding?: Rounding;
  readonly maxContainers?: number;
  readonly catalog?: readonly CatalogRow[];
}

export const CCI_DEFAULTS: Required<CciSettings> = {
  route: 'auto',
  rounding: 'documented',
  maxContainers: 10,
  catalog: CCI_ROWS,
};

const wholeNumber = mustBe('a whole number from 1');

/** The names, keys, settings and rule documentation of Huawei CCI. */
export const CCI: PlatformProfile = {
  id: 'cci',
  name: 'CCI',
  title: 'Huawei CCI',
  kinds: [
    { group: 'cci', kind: 'Pod', template: [], copies: 'one' },
    { group: 'cci', kind: 'Deployment', template: TEMPLATE_PATH, copies: 'replicas' },
  ],
  sizingKeys: [...SIZING_KEYS, ...BURST_LABELS],
  fields: [],
  restrictions: [],
  vendorKeyPattern: /cci\.io|burst-to-cci|^podfit\//,
  selectingLabels: { [BURST_LABEL]: 'enforce' },
  unselectedText: 'not labelled for CCI',
  optIn: OPT_IN,
  pin: { ...PIN_FORM, actsAsOptIn: (value) => Number.parseFloat(value) > GATE_CPU },
  writtenKeys: [SIZE, PIN, PINNED],
  onResize: {
    inFull: 'CCI does not resize in place: a pod that runs there is replaced.',
    inShort: 'CCI replaces a pod instead.',
  },
  settings: {
    route: [oneOf(['auto', 'kubernetes', 'direct']), 'Whether pods reach CCI through a Kubernetes API server.'],
    rounding: [oneOf(['documented', 'table']), 'Whether an upgrade into the 2 vCPU row starts at 4 GiB.'],
    maxContainers: [
      v.pipe(v.number(wholeNumber), v.integer(wholeNumber), v.minValue(1, wholeNumber)),
      'The most containers that the account allows in a pod.',
    ],
    catalog: [catalogSchema, "Flavors in place of CCI's."],
  },
  sampleSettings: [
    'route: auto           # or kubernetes, direct: whether pods reach CCI through a Kubernetes API server',
    'rounding: documented  # or table: whether an upgrade into the 2 vCPU row starts at 4 GiB',
    'maxContainers: 10',
    '',
    "## Flavors in place of CCI's.",
    '# catalog:',
    '#   - { cpu: 1, memoryGiB: [2, 4] }',
    '#   - { cpu: 2, memoryGiB: [4, 8] }',
  ],
  pages: CCI_PAGES,
};
