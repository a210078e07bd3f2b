import type { Quote } from '../../kubernetes/field-reader';
import { getAmount, type Pod } from '../../kubernetes/pod';
import { RESOURCES } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import { getBilledContainers } from '../alibaba/input';
import { ALIBABA_DECISIONS, AlibabaPlatform, isPinnedLow } from '../alibaba/platform';
import { ECI_RECORD, readAlibabaRecord } from '../alibaba/record';
import { validateAlibabaPin, roundUpOrDefault } from '../alibaba/sizes';
import { isSameSize, type Catalog, type Flavor } from '../catalog';
import type { PlatformDecision, ChecksByRule } from '../common/base';
import { buildFit } from '../common/fit';
import { createKeyCheck } from '../misplaced-keys';
import { computeSummedNeed } from '../common/need';
import { createNodelessChecks } from '../common/nodeless';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Fitted, Placement, Platform, PodScope } from '../platform';
import type { PodEvidence } from '../size-record';
import { readEciInput, type EciInput } from './input';
import { buildEciCatalog } from './catalog';
import { checkPinChoices, checkEciContainerCount, checkLowPin } from './checks';
import { ECI, KEYS, MAX_ECI_CONTAINERS, type EciSettings } from './profile';

const { name } = ECI;
const checkKeys = createKeyCheck(KEYS, name);

/**
 * Alibaba Cloud Elastic Container Instance. It rounds up the summed limits, and uses the request where a limit is
 * unset.
 */
export class Eci extends AlibabaPlatform<EciInput> implements Platform<EciInput> {
  readonly profile = ECI;
  readonly catalog: Catalog;
  override readonly maxContainers = MAX_ECI_CONTAINERS;
  /** The catalog without the regional sizes, which a preemptible pod cannot get. */
  private readonly common = buildEciCatalog(false);

  protected readonly checks: ChecksByRule<EciInput> = {
    ...createNodelessChecks(this),
    'too-many-containers': checkEciContainerCount,
    'suspect-annotation': (placement, cap) => [
      ...checkLowPin(placement, this.chooseCatalog(placement.input), cap),
      ...checkPinChoices(placement),
      ...checkKeys(placement),
    ],
  };

  protected readonly decisions: readonly PlatformDecision<EciInput>[] = [
    ...ALIBABA_DECISIONS,
    [
      'For each container and each resource, the limit counts if there is one, and otherwise the request.',
      ({ need: { terms }, fit }) =>
        !fit.userPin &&
        RESOURCES.some((resource) => {
          const { list, blocks } = terms[resource];
          return (
            list === 'limits' &&
            blocks.some(({ limits, requests }) => getAmount(limits, resource) < getAmount(requests, resource))
          );
        }),
    ],
    [
      'The nearest size is the one with the lowest vCPU, and then the lowest memory.',
      (placement) => {
        const { need, fit } = placement;
        const flavor = fit.userPin ? null : fit.upgrade.flavor;
        return this.listCandidateSizes(placement).some(
          ({ cpu, memoryGiB, amounts }) =>
            flavor !== null && cpu > flavor.cpu && memoryGiB < flavor.memoryGiB && amounts.memory >= need.memory,
        );
      },
    ],
    ['Of several choices in a pin, the first is taken.', ({ input }) => input.choices.length > 1],
    ['A pin below the need is accepted.', isPinnedLow],
    ['A pin that is neither a size nor an ECS type is refused.', ({ fit }) => fit.pin?.verdict === 'malformed'],
    [
      'A pod beyond the largest size is refused.',
      ({ fit }) => fit.refusal === 'beyond' || fit.pin?.verdict === 'unlisted',
    ],
    [
      'Init containers other than sidecars do not count toward the limit on containers.',
      ({ pod }) => pod.containers.length > MAX_ECI_CONTAINERS && pod.containers.some(({ role }) => role === 'init'),
    ],
  ];

  constructor(
    { regionalSizes = false }: EciSettings,
    private readonly scope: PodScope,
  ) {
    super();
    this.catalog = regionalSizes ? buildEciCatalog(true) : this.common;
  }

  readInput(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): EciInput {
    return readEciInput(workload, quote, this.scope, namespaceLabels);
  }

  computeNeed(pod: Pod, input: EciInput): Need {
    return computeSummedNeed({ containers: getBilledContainers(pod, input), limits: 'preferred' });
  }

  fitNeed(need: Need, _pod: Pod, input: EciInput): Fit {
    const catalog = this.chooseCatalog(input);
    const pin = input.pin === undefined ? undefined : validateAlibabaPin(input.pin, catalog, () => true);
    return buildFit(roundUpOrDefault(need, catalog), { pin, isOwnPin: input.isOwnPin });
  }

  override listCandidateSizes({ input }: Fitted<Placement<EciInput>>): Catalog {
    return this.chooseCatalog(input);
  }

  readRecord(workload: Workload, quote: Quote): PodEvidence {
    return readAlibabaRecord(workload, ECI_RECORD, quote);
  }

  override explainRecord({ need, input }: Fitted<Placement<EciInput>>, recorded: Flavor): string {
    const isRegional = this.catalog !== this.common;
    if (isSameSize(roundUpOrDefault(need, isRegional ? this.common : buildEciCatalog(true)).flavor, recorded))
      return `The region ${isRegional ? 'lacks' : 'has'} the finer sizes, so set eci.regionalSizes to ${!isRegional}.`;
    return input.choices.length > 1
      ? 'ECI may have taken a later choice of the pin, because the first was out of stock.'
      : "The cluster's eci-profile may have chosen the size.";
  }

  describeSizes(): string[] {
    return this.catalog === this.common
      ? ['Some regions have finer sizes from 2 to 8 vCPU. Set eci.regionalSizes for those.']
      : ['These include the regional sizes, which a preemptible pod does not get.'];
  }

  private chooseCatalog({ isPreemptible }: EciInput): Catalog {
    return isPreemptible ? this.common : this.catalog;
  }
}
