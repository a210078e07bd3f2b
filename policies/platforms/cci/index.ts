import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import { TEMPLATE } from '../../workloads/kinds';
import type { Workload } from '../../workloads/workload';
import type { Catalog, CatalogRow } from '../catalog';
import type { Ceiling } from '../ceiling';
import type { Fit } from '../fit';
import type { Need } from '../need';
import { PINNED } from '../pin';
import type { Fitted, Platform, PlatformNote, Profile } from '../platform';
import { receive, type CciArrival, type CciOptions, type OnCci } from './arrival';
import { catalogOf, CCI_ROWS, type Rounding } from './catalog';
import { decisionsIn } from './decisions';
import { fitOf } from './fit';
import { BURST_LABELS, PIN, PIN_FORM, SIZE, SIZING_KEYS } from './keys';
import { needOf, usableMemory } from './need';
import { notesOnContainers } from './notes/containers';
import { notesOnMarkers } from './notes/markers';
import { notesOnMissingResources } from './notes/missing-resources';
import { notesOnOptIn } from './notes/opt-in';
import { notesOnReservedMemory } from './notes/reserved-memory';
import { annotationsFor, pinCaveat } from './plan';

export const CCI: Profile = {
  id: 'cci',
  name: 'CCI',
  kinds: [
    { group: 'cci', kind: 'Pod', template: [], copies: 'one' },
    { group: 'cci', kind: 'Deployment', template: TEMPLATE, copies: 'replicas' },
  ],
  markers: [...SIZING_KEYS, ...BURST_LABELS],
  pin: PIN_FORM,
  written: [SIZE, PIN, PINNED],
  onResize: 'CCI does not resize in place: a pod that runs there is replaced.',
};

export interface CciSettings {
  readonly route?: CciOptions['route'];
  readonly scope?: CciOptions['scope'];
  readonly rounding?: Rounding;
  readonly maxContainers?: number;
  readonly catalog?: readonly CatalogRow[];
}

export const CCI_DEFAULTS: Required<CciSettings> = {
  route: 'auto',
  scope: 'all',
  rounding: 'documented',
  maxContainers: 10,
  catalog: CCI_ROWS,
};

type Notes = (placement: OnCci, options: CciOptions, cap: Ceiling) => readonly PlatformNote[];

const NOTES = new Map<string, Notes>([
  ['large-instance-opt-in', notesOnOptIn],
  ['missing-resources', notesOnMissingResources],
  ['reserved-memory', notesOnReservedMemory],
  ['suspect-annotation', notesOnMarkers],
  ['too-many-containers', notesOnContainers],
]);

/** Huawei Cloud Container Instance 2.0. */
export class Cci implements Platform<CciArrival>, CciOptions {
  readonly profile = CCI;
  readonly route: CciOptions['route'];
  readonly scope: CciOptions['scope'];
  readonly catalog: Catalog;
  readonly maxContainers: number;
  readonly annotationsFor = annotationsFor;
  readonly caveatOn = pinCaveat;
  readonly usableMemory = usableMemory;

  constructor(settings: CciSettings) {
    const { route, scope, rounding, maxContainers, catalog } = { ...CCI_DEFAULTS, ...settings };
    this.route = route;
    this.scope = scope;
    this.catalog = catalogOf(catalog, rounding);
    this.maxContainers = maxContainers;
  }

  receive(workload: Workload, quote: Quote): CciArrival {
    return receive(workload, quote, this);
  }

  needOf({ containers, podLevel }: Pod, { markers }: CciArrival): Need {
    return needOf(containers, podLevel, markers.reservesMemory);
  }

  fitOf(need: Need, { containers }: Pod, { markers }: CciArrival): Fit {
    return fitOf(need, containers, markers, this.catalog);
  }

  notesFor(rule: string, placement: OnCci, cap: Ceiling): readonly PlatformNote[] {
    return NOTES.get(rule)?.(placement, this, cap) ?? [];
  }

  decisionsIn(placement: Fitted<OnCci>): string[] {
    return decisionsIn(placement, this);
  }
}
