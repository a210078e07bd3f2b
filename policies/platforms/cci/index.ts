import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import type { Workload } from '../../workloads/workload';
import { findSmallestCovering, type Catalog, type Flavor } from '../catalog';
import type { Ceiling } from '../ceiling';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Fitted, Platform, PlatformProblem, PodScope } from '../platform';
import { readCciInput, type CciInput, type CciOptions, type CciPlacement } from './input';
import { buildCciCatalog } from './catalog';
import { listCciDecisions } from './decisions';
import { fitCciNeed } from './fit';
import { OPT_IN } from './keys';
import { computeCciNeed, usableMemory } from './need';
import { checkCciContainerCount } from './checks/containers';
import { checkCciAnnotations } from './checks/annotations';
import { checkMissingResources } from './checks/missing-resources';
import { checkOptIn } from './checks/opt-in';
import { checkReservedMemory } from './checks/reserved-memory';
import { planCciAnnotations, describePinCaveat } from './plan-annotations';
import { CCI, CCI_DEFAULTS, type CciSettings } from './profile';
import { readCciRecord } from './record';
import { GATE_CPU } from './upgrade';

type CciCheck = (placement: CciPlacement, options: CciOptions, cap: Ceiling) => readonly PlatformProblem[];

const CHECKS = new Map<string, CciCheck>([
  ['large-instance-opt-in', checkOptIn],
  ['missing-resources', checkMissingResources],
  ['reserved-memory', checkReservedMemory],
  ['suspect-annotation', checkCciAnnotations],
  ['too-many-containers', checkCciContainerCount],
]);

/** Huawei Cloud Container Instance 2.0. */
export class Cci implements Platform<CciInput>, CciOptions {
  readonly profile = CCI;
  readonly route: CciOptions['route'];
  readonly catalog: Catalog;
  readonly maxContainers: number;
  readonly planAnnotations = planCciAnnotations;
  readonly describeCaveat = describePinCaveat;
  readonly readRecord = readCciRecord;
  readonly usableMemory = usableMemory;

  constructor(
    settings: CciSettings,
    readonly scope: PodScope,
  ) {
    const { route, rounding, maxContainers, catalog } = { ...CCI_DEFAULTS, ...settings };
    this.route = route;
    this.catalog = buildCciCatalog(catalog, rounding);
    this.maxContainers = maxContainers;
  }

  readInput(workload: Workload, quote: Quote): CciInput {
    return readCciInput(workload, quote, this);
  }

  adjust(pod: Pod): Pod {
    return pod;
  }

  computeNeed({ containers, podLevel }: Pod, { annotations }: CciInput): Need {
    return computeCciNeed(containers, podLevel, annotations.reservesMemory);
  }

  fitNeed(need: Need, { containers }: Pod, { annotations }: CciInput): Fit {
    return fitCciNeed(need, containers, annotations, this.catalog);
  }

  listCandidateSizes(): Catalog {
    return this.catalog;
  }

  checkRule(rule: string, placement: CciPlacement, cap: Ceiling): readonly PlatformProblem[] {
    return CHECKS.get(rule)?.(placement, this, cap) ?? [];
  }

  explainRecord({ need }: Fitted<CciPlacement>, recorded: Flavor): string {
    return findSmallestCovering(this.catalog, need) === recorded
      ? 'CCI may round up by its table alone, which the setting rounding: table follows.'
      : 'The annotation may also be an old one that podfit wrote on the template.';
  }

  listDecisions(placement: Fitted<CciPlacement>): string[] {
    return listCciDecisions(placement, this);
  }

  describeSizes(): string[] {
    return this.catalog.some(({ cpu }) => cpu > GATE_CPU)
      ? [`An upgrade past ${GATE_CPU} vCPU requires ${OPT_IN}: "true".`]
      : [];
  }
}
