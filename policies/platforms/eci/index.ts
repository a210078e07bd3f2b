import type { Quote } from '../../kubernetes/field-reader';
import { amountIn, type Pod } from '../../kubernetes/pod';
import { RESOURCES } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import { countedIn } from '../alibaba/arrival';
import { ALIBABA_DECISIONS, AlibabaPlatform, isPinnedLow } from '../alibaba/platform';
import { judgePin, upgradeOf } from '../alibaba/sizes';
import type { Catalog } from '../catalog';
import type { Decision, NotesByRule } from '../common/base';
import { fitFrom } from '../common/fit';
import { createKeyCheck } from '../misplaced-keys';
import { summedNeed } from '../common/need';
import { restrictedNotes } from '../common/unsupported';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Fitted, Placement, Platform, Scope } from '../platform';
import { receive, type EciArrival } from './arrival';
import { eciCatalog } from './catalog';
import { notesOnChoices, notesOnContainers, notesOnLowPin } from './notes';
import { ECI, KEYS, MOST_CONTAINERS, type EciSettings } from './profile';

const { name } = ECI;
const checkKeys = createKeyCheck(KEYS, name);

/**
 * Alibaba Cloud Elastic Container Instance. It rounds up the summed limits, and uses the request where a limit is
 * unset.
 */
export class Eci extends AlibabaPlatform<EciArrival> implements Platform<EciArrival> {
  readonly profile = ECI;
  readonly catalog: Catalog;
  override readonly maxContainers = MOST_CONTAINERS;
  /** The catalog without the regional sizes, which a preemptible pod cannot get. */
  private readonly common = eciCatalog(false);

  protected readonly notes: NotesByRule<EciArrival> = {
    ...restrictedNotes(this),
    'too-many-containers': notesOnContainers,
    'suspect-annotation': (placement, cap) => [
      ...notesOnLowPin(placement, this.catalogFor(placement.arrival), cap),
      ...notesOnChoices(placement),
      ...checkKeys(placement),
    ],
  };

  protected readonly decisions: readonly Decision<EciArrival>[] = [
    ...ALIBABA_DECISIONS,
    [
      'A limit counts, or else the request, for each container and each resource by itself.',
      ({ need: { terms }, fit }) =>
        !fit.userPin &&
        RESOURCES.some((resource) => {
          const { list, blocks } = terms[resource];
          return (
            list === 'limits' &&
            blocks.some(({ limits, requests }) => amountIn(limits, resource) < amountIn(requests, resource))
          );
        }),
    ],
    [
      'The nearest size is the one with the lowest vCPU, and then the lowest memory.',
      (placement) => {
        const { need, fit } = placement;
        const flavor = fit.userPin ? null : fit.upgrade.flavor;
        return this.sizesFor(placement).some(
          ({ cpu, memoryGiB, amounts }) =>
            flavor !== null && cpu > flavor.cpu && memoryGiB < flavor.memoryGiB && amounts.memory >= need.memory,
        );
      },
    ],
    ['Of several choices in a pin, the first is taken.', ({ arrival }) => arrival.choices.length > 1],
    ['A pin below the need holds.', isPinnedLow],
    ['A pin that is neither a size nor an ECS type is refused.', ({ fit }) => fit.pin?.verdict === 'malformed'],
    [
      'A pod beyond the largest size is refused.',
      ({ fit }) => fit.refusal === 'beyond' || fit.pin?.verdict === 'unlisted',
    ],
    [
      'Init containers other than sidecars do not count toward the limit on containers.',
      ({ pod }) => pod.containers.length > MOST_CONTAINERS && pod.containers.some(({ role }) => role === 'init'),
    ],
  ];

  constructor(
    { regionalSizes = false }: EciSettings,
    private readonly scope: Scope,
  ) {
    super();
    this.catalog = regionalSizes ? eciCatalog(true) : this.common;
  }

  receive(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): EciArrival {
    return receive(workload, quote, this.scope, namespaceLabels);
  }

  needOf(pod: Pod, arrival: EciArrival): Need {
    return summedNeed({ containers: countedIn(pod, arrival), limits: 'preferred' });
  }

  fitOf(need: Need, _pod: Pod, arrival: EciArrival): Fit {
    const catalog = this.catalogFor(arrival);
    const pin = arrival.pin === undefined ? undefined : judgePin(arrival.pin, catalog, () => true);
    return fitFrom(upgradeOf(need, catalog), {
      pin,
      isOwnPin: arrival.isOwnPin,
      isBarred: arrival.unsupported.length > 0,
    });
  }

  override sizesFor({ arrival }: Fitted<Placement<EciArrival>>): Catalog {
    return this.catalogFor(arrival);
  }

  remarksOnSizes(): string[] {
    return this.catalog === this.common
      ? ['Some regions have finer sizes from 2 to 8 vCPU. Set eci.regionalSizes for those.']
      : ['These include the regional sizes, which a preemptible pod does not get.'];
  }

  private catalogFor({ isPreemptible }: EciArrival): Catalog {
    return isPreemptible ? this.common : this.catalog;
  }
}
