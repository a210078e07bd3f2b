import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import type { Workload } from '../../workloads/workload';
import type { Catalog } from '../catalog';
import type { Ceiling } from '../ceiling';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Fitted, Platform, PlatformNote, Scope } from '../platform';
import { receive, type CciArrival, type CciOptions, type OnCci } from './arrival';
import { catalogOf } from './catalog';
import { decisionsIn } from './decisions';
import { fitOf } from './fit';
import { OPT_IN } from './keys';
import { needOf, usableMemory } from './need';
import { notesOnContainers } from './notes/containers';
import { notesOnMarkers } from './notes/markers';
import { notesOnMissingResources } from './notes/missing-resources';
import { notesOnOptIn } from './notes/opt-in';
import { notesOnReservedMemory } from './notes/reserved-memory';
import { annotationsFor, pinCaveat } from './plan';
import { CCI, CCI_DEFAULTS, type CciSettings } from './profile';
import { GATE_CPU } from './upgrade';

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
  readonly catalog: Catalog;
  readonly maxContainers: number;
  readonly annotationsFor = annotationsFor;
  readonly caveatOn = pinCaveat;
  readonly usableMemory = usableMemory;

  constructor(
    settings: CciSettings,
    readonly scope: Scope,
  ) {
    const { route, rounding, maxContainers, catalog } = { ...CCI_DEFAULTS, ...settings };
    this.route = route;
    this.catalog = catalogOf(catalog, rounding);
    this.maxContainers = maxContainers;
  }

  receive(workload: Workload, quote: Quote): CciArrival {
    return receive(workload, quote, this);
  }

  adjust(pod: Pod): Pod {
    return pod;
  }

  needOf({ containers, podLevel }: Pod, { markers }: CciArrival): Need {
    return needOf(containers, podLevel, markers.reservesMemory);
  }

  fitOf(need: Need, { containers }: Pod, { markers }: CciArrival): Fit {
    return fitOf(need, containers, markers, this.catalog);
  }

  sizesFor(): Catalog {
    return this.catalog;
  }

  notesFor(rule: string, placement: OnCci, cap: Ceiling): readonly PlatformNote[] {
    return NOTES.get(rule)?.(placement, this, cap) ?? [];
  }

  decisionsIn(placement: Fitted<OnCci>): string[] {
    return decisionsIn(placement, this);
  }

  remarksOnSizes(): string[] {
    return this.catalog.some(({ cpu }) => cpu > GATE_CPU)
      ? [`An upgrade past ${GATE_CPU} vCPU requires ${OPT_IN}: "true".`]
      : [];
  }
}
