import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import { ONE } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import type { Catalog } from '../catalog';
import { BasePlatform, type Decision, type NotesByRule } from '../common/base';
import { COMMON_DECISIONS } from '../common/decisions';
import { createKeyCheck } from '../misplaced-keys';
import { summedNeed } from '../common/need';
import { mismatchesIn, notesOnPodLevel } from '../common/notes';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Platform, Scope } from '../platform';
import { adjust, asked, summedIn, unadjusted } from './adjust';
import { receive, type AutopilotArrival } from './arrival';
import {
  notesOnDefaults,
  notesOnLimits,
  notesOnMinimum,
  notesOnPartial,
  notesOnPrimary,
  notesOnPrivileged,
  stating,
} from './notes';
import { AUTOPILOT, KEYS, type AutopilotSettings } from './profile';
import { statedBy } from './settle';
import { describeClasses, fitOf, sizesFor } from './sizes';

const { name } = AUTOPILOT;
const checkKeys = createKeyCheck(KEYS, name);

/** GKE Autopilot. It has no list of sizes: it rewrites the requests at admission, and bills the result. */
export class Autopilot extends BasePlatform<AutopilotArrival> implements Platform<AutopilotArrival> {
  readonly profile = AUTOPILOT;
  readonly catalog: Catalog = [];
  override readonly adjust = adjust;
  override readonly sizesFor = sizesFor;
  private readonly bursts: boolean;

  protected readonly notes: NotesByRule<AutopilotArrival> = {
    'below-minimum': notesOnMinimum,
    'default-size': notesOnDefaults,
    'ignored-resources': (placement) => notesOnPodLevel(placement, name),
    'limit-mismatch': notesOnLimits,
    'needs-approval': notesOnPrivileged,
    'partial-resources': notesOnPartial,
    'suspect-annotation': (placement) => [...checkKeys(placement), ...notesOnPrimary(placement)],
  };

  protected readonly decisions: readonly Decision<AutopilotArrival>[] = [
    ...COMMON_DECISIONS,
    [
      'The cluster lets pods burst. Set autopilot.bursting where it does not.',
      () => this.settings.bursting === undefined,
    ],
    [
      'A request above its limit is lowered to it, and not refused.',
      ({ pod }) => mismatchesIn(pod.containers.map(unadjusted), 'requests', 'limits').length > 0,
    ],
    [
      'A container that states one request gets the least of the other that fits the ratio.',
      (placement) => stating(placement, 'cpu').length + stating(placement, 'memory').length > 0,
    ],
    [
      'The total is raised to the minimum, then CPU to the ratio and its step, then memory to the ratio.',
      ({ fit: { steps = [] }, arrival }) => steps.length > 0 && arrival.computeClass.ratio !== undefined,
    ],
    [
      "The ratio also holds below the minimum CPU, although two of Google's examples break it.",
      ({ pod, arrival }) => {
        const { least, ratio } = arrival.computeClass;
        const summed = summedIn(asked(pod, arrival));
        return ratio !== undefined && summed.cpu < least.cpu && summed.memory * ONE > least.cpu * ratio.high;
      },
    ],
    [
      'A DaemonSet gets only the minimum: no ratio, and no step.',
      ({ arrival }) => arrival.computeClass.ratio === undefined,
    ],
    ['Only required anti-affinity keeps a pod apart.', ({ pod }) => pod.demands?.hasAntiAffinity === true],
    [
      'The requests that an init container states are not adjusted.',
      ({ pod }) =>
        pod.containers
          .map(unadjusted)
          .some((each) => each.role === 'init' && statedBy(each).cpu + statedBy(each).memory > 0n),
    ],
  ];

  constructor(
    private readonly settings: AutopilotSettings,
    private readonly scope: Scope,
  ) {
    super();
    this.bursts = settings.bursting ?? true;
  }

  receive(workload: Workload, quote: Quote): AutopilotArrival {
    return receive(workload, quote, this.scope, this.bursts);
  }

  needOf(pod: Pod, arrival: AutopilotArrival): Need {
    return summedNeed({ containers: asked(pod, arrival), limits: 'ignored' });
  }

  fitOf(need: Need, _pod: Pod, arrival: AutopilotArrival): Fit {
    return fitOf(need, arrival);
  }

  remarksOnSizes(): string[] {
    return describeClasses(this.bursts);
  }
}
