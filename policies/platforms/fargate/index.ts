import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import type { Flavor } from '../catalog';
import { BasePlatform, type PlatformDecision, type ChecksByRule } from '../common/base';
import { COMMON_DECISIONS } from '../common/decisions';
import { buildFit } from '../common/fit';
import { createKeyCheck } from '../misplaced-keys';
import { computeSummedNeed } from '../common/need';
import { findLimitMismatches } from '../common/checks';
import { createNodelessChecks, createNodelessInput, type NodelessInput } from '../common/nodeless';
import { roundUpToFlavor, type Fit } from '../fit';
import { MetadataReader } from '../../workloads/metadata-reader';
import type { Need } from '../need';
import type { Platform, PodScope } from '../platform';
import { buildFargateCatalog, OVERHEAD } from './catalog';
import { checkFargateLimits, checkMemoryOverhead, checkCapacityAnnotation } from './checks';
import { FARGATE, KEYS, type FargateSettings } from './profile';
import { readFargateRecord } from './record';
import { isSelectedForFargate } from './selection';

const { name } = FARGATE;
const checkKeys = createKeyCheck(KEYS, name);

/** AWS Fargate on EKS. It sums the requests, adds 256 MiB, and rounds the result up. Limits do not count. */
export class Fargate extends BasePlatform<NodelessInput> implements Platform<NodelessInput> {
  readonly profile = FARGATE;
  readonly catalog = buildFargateCatalog();
  readonly readRecord = readFargateRecord;

  protected readonly checks: ChecksByRule<NodelessInput> = {
    ...createNodelessChecks(this),
    'limit-mismatch': checkFargateLimits,
    'memory-overhead': (placement) => checkMemoryOverhead(placement, this.catalog),
    'suspect-annotation': (placement) => [...checkKeys(placement), ...checkCapacityAnnotation(placement)],
  };

  protected readonly decisions: readonly PlatformDecision<NodelessInput>[] = [
    ...COMMON_DECISIONS,
    [
      'The 256 MB that Fargate adds are taken as 256 MiB.',
      ({ need, fit: { upgrade } }) =>
        roundUpToFlavor(this.catalog, { ...need, memory: need.memory - OVERHEAD + 256_000_000_000n }).flavor !==
        upgrade.flavor,
    ],
    [
      'A pod whose limits are above its requests starts, and is sized by the requests.',
      ({ pod }) => findLimitMismatches(pod.containers, 'limits', 'requests').length > 0,
    ],
  ];

  constructor(
    private readonly settings: FargateSettings,
    private readonly scope: PodScope,
  ) {
    super();
  }

  readInput(workload: Workload, quote: Quote): NodelessInput {
    const reader = new MetadataReader(quote);
    const selected = isSelectedForFargate(workload, this.scope, this.settings.profiles, reader);
    return createNodelessInput(workload, reader, selected);
  }

  computeNeed({ containers }: Pod): Need {
    return computeSummedNeed({ containers, limits: 'ignored' }, OVERHEAD);
  }

  fitNeed(need: Need): Fit {
    return buildFit(roundUpToFlavor(this.catalog, need));
  }

  override usableMemory({ amounts }: Flavor): Quantity {
    return amounts.memory - OVERHEAD;
  }

  describeSizes(): string[] {
    return ['Fargate adds 256 MiB to the summed requests before it rounds them up.'];
  }
}
