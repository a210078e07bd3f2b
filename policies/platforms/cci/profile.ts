import * as v from 'valibot';
import { must, word } from '../../util/schema';
import { TEMPLATE } from '../../workloads/kinds';
import type { CatalogRow } from '../catalog';
import { PINNED } from '../pin';
import type { Profile, Route } from '../platform';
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

const wholeNumber = must('a whole number from 1');

/** The names, keys, settings and rule documentation of Huawei CCI. */
export const CCI: Profile = {
  id: 'cci',
  name: 'CCI',
  title: 'Huawei CCI',
  kinds: [
    { group: 'cci', kind: 'Pod', template: [], copies: 'one' },
    { group: 'cci', kind: 'Deployment', template: TEMPLATE, copies: 'replicas' },
  ],
  markers: [...SIZING_KEYS, ...BURST_LABELS],
  fields: [],
  keyFamily: /cci\.io|burst-to-cci|^podfit\//,
  selects: { [BURST_LABEL]: 'enforce' },
  unselected: 'not labelled for CCI',
  optIn: OPT_IN,
  pin: { ...PIN_FORM, isConsent: (value) => Number.parseFloat(value) > GATE_CPU },
  written: [SIZE, PIN, PINNED],
  onResize: {
    inFull: 'CCI does not resize in place: a pod that runs there is replaced.',
    inShort: 'CCI replaces a pod instead.',
  },
  settings: {
    route: [word(['auto', 'kubernetes', 'direct']), 'Whether pods reach CCI through a Kubernetes API server.'],
    rounding: [word(['documented', 'table']), 'Whether an upgrade into the 2 vCPU row starts at 4 GiB.'],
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
