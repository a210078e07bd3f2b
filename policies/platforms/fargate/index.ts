import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import type { Quantity } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import type { Flavor } from '../catalog';
import { BasePlatform, type Decision, type NotesByRule } from '../common/base';
import { COMMON_DECISIONS } from '../common/decisions';
import { fitFrom } from '../common/fit';
import { createKeyCheck } from '../misplaced-keys';
import { summedNeed } from '../common/need';
import { mismatchesIn } from '../common/notes';
import { restrictedNotes, restricted, type RestrictedArrival } from '../common/unsupported';
import { roundUpTo, type Fit } from '../fit';
import { MetadataReader } from '../../workloads/metadata-reader';
import type { Need } from '../need';
import type { Platform, Scope } from '../platform';
import { fargateCatalog, OVERHEAD } from './catalog';
import { notesOnLimits, notesOnOverhead, notesOnResult } from './notes';
import { FARGATE, KEYS, type FargateSettings } from './profile';
import { isSelected } from './selection';

const { name } = FARGATE;
const checkKeys = createKeyCheck(KEYS, name);

/** AWS Fargate on EKS. It sums the requests, adds 256 MiB, and rounds the result up. Limits do not count. */
export class Fargate extends BasePlatform<RestrictedArrival> implements Platform<RestrictedArrival> {
  readonly profile = FARGATE;
  readonly catalog = fargateCatalog();

  protected readonly notes: NotesByRule<RestrictedArrival> = {
    ...restrictedNotes(this),
    'limit-mismatch': notesOnLimits,
    'memory-overhead': (placement) => notesOnOverhead(placement, this.catalog),
    'suspect-annotation': (placement) => [...checkKeys(placement), ...notesOnResult(placement)],
  };

  protected readonly decisions: readonly Decision<RestrictedArrival>[] = [
    ...COMMON_DECISIONS,
    [
      'The 256 MB that Fargate adds are taken as 256 MiB.',
      ({ need, fit: { upgrade } }) =>
        roundUpTo(this.catalog, { ...need, memory: need.memory - OVERHEAD + 256_000_000_000n }).flavor !==
        upgrade.flavor,
    ],
    [
      'A pod whose limits are above its requests starts, and is sized by the requests.',
      ({ pod }) => mismatchesIn(pod.containers, 'limits', 'requests').length > 0,
    ],
  ];

  constructor(
    private readonly settings: FargateSettings,
    private readonly scope: Scope,
  ) {
    super();
  }

  receive(workload: Workload, quote: Quote): RestrictedArrival {
    const reader = new MetadataReader(quote);
    const selected = isSelected(workload, this.scope, this.settings.profiles, reader);
    return restricted(workload, reader, selected, ['gpu', 'privileged', 'hostNetwork', 'hostPort']);
  }

  needOf({ containers }: Pod): Need {
    return summedNeed({ containers, limits: 'ignored' }, OVERHEAD);
  }

  fitOf(need: Need, _pod: Pod, { unsupported }: RestrictedArrival): Fit {
    return fitFrom(roundUpTo(this.catalog, need), { isBarred: unsupported.length > 0 });
  }

  override usableMemory({ amounts }: Flavor): Quantity {
    return amounts.memory - OVERHEAD;
  }

  remarksOnSizes(): string[] {
    return ['Fargate adds 256 MiB to the summed requests before it rounds them up.'];
  }
}
