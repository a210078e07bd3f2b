import type { Quote } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import { ONE } from '../../kubernetes/quantity';
import type { Workload } from '../../workloads/workload';
import type { Catalog, Flavor } from '../catalog';
import type { Ceiling } from '../ceiling';
import { BasePlatform, type PlatformDecision, type ChecksByRule } from '../common/base';
import { COMMON_DECISIONS } from '../common/decisions';
import { createKeyCheck } from '../misplaced-keys';
import { computeSummedNeed } from '../common/need';
import { findLimitMismatches, checkPodLevelResources } from '../common/checks';
import type { Fit } from '../fit';
import type { Need } from '../need';
import type { Fitted, Platform, PlatformProblem, PodScope } from '../platform';
import type { PodEvidence } from '../size-record';
import { adjustPod, fillInRequests, sumRunningRequests, getUnadjusted } from './adjust';
import { QUARTER } from './classes';
import { readAutopilotInput, type AutopilotInput, type AutopilotPlacement } from './input';
import {
  checkDefaultRequests,
  checkAutopilotLimits,
  checkAntiAffinityMinimum,
  checkPartialRequests,
  checkPrimaryContainer,
  findContainersRequesting,
} from './checks';
import { AUTOPILOT, KEYS, type AutopilotSettings } from './profile';
import { readAutopilotRecord } from './record';
import { getStatedRequests } from './requests';
import { describeClasses, fitAutopilotNeed, listAutopilotSizes } from './sizes';

const { name } = AUTOPILOT;
const checkKeys = createKeyCheck(KEYS, name);

/** GKE Autopilot. It has no list of sizes: it rewrites the requests at admission, and bills the result. */
export class Autopilot extends BasePlatform<AutopilotInput> implements Platform<AutopilotInput> {
  readonly profile = AUTOPILOT;
  readonly catalog: Catalog = [];
  override readonly adjust = adjustPod;
  override readonly listCandidateSizes = listAutopilotSizes;
  private readonly bursts: boolean;

  protected readonly checks: ChecksByRule<AutopilotInput> = {
    'below-minimum': checkAntiAffinityMinimum,
    'default-size': checkDefaultRequests,
    'ignored-resources': (placement) => checkPodLevelResources(placement, name),
    'limit-mismatch': checkAutopilotLimits,
    'partial-resources': checkPartialRequests,
    'suspect-annotation': (placement) => [...checkKeys(placement), ...checkPrimaryContainer(placement)],
  };

  protected readonly decisions: readonly PlatformDecision<AutopilotInput>[] = [
    ...COMMON_DECISIONS,
    [
      'The cluster lets pods burst. Set autopilot.bursting where it does not.',
      () => this.settings.bursting === undefined,
    ],
    [
      'A request above its limit is lowered to it, and not refused.',
      ({ pod }) => findLimitMismatches(pod.containers.map(getUnadjusted), 'requests', 'limits').length > 0,
    ],
    [
      'A container that states one request gets the least of the other that fits the ratio.',
      (placement) =>
        findContainersRequesting(placement, 'cpu').length + findContainersRequesting(placement, 'memory').length > 0,
    ],
    [
      'The total is raised to the minimum, then CPU to the ratio and its step, then memory to the ratio.',
      ({ fit: { steps = [] }, input }) => steps.length > 0 && input.computeClass.ratio !== undefined,
    ],
    [
      "The ratio also holds below the minimum CPU, although two of Google's examples break it.",
      ({ pod, input }) => {
        const { minimum, ratio } = input.computeClass;
        const summed = sumRunningRequests(fillInRequests(pod, input));
        return ratio !== undefined && summed.cpu < minimum.cpu && summed.memory * ONE > minimum.cpu * ratio.high;
      },
    ],
    [
      'A DaemonSet gets only the minimum: no ratio, and no step.',
      ({ input }) => input.computeClass.ratio === undefined,
    ],
    [
      'The template is adjusted before LimitRanges and injectors change the pod, which is then adjusted again.',
      ({ workload, pod }) =>
        workload.shape.copies !== 'one' && pod.containers.some((each) => each.isInjected || each.given),
    ],
    [
      'Only required anti-affinity raises the minimum, and preferred anti-affinity does not.',
      ({ pod }) => pod.demands?.hasAntiAffinity === true,
    ],
    [
      'The requests that an init container states are not adjusted.',
      ({ pod }) =>
        pod.containers
          .map(getUnadjusted)
          .some((each) => each.role === 'init' && getStatedRequests(each).cpu + getStatedRequests(each).memory > 0n),
    ],
  ];

  constructor(
    private readonly settings: AutopilotSettings,
    private readonly scope: PodScope,
  ) {
    super();
    this.bursts = settings.bursting ?? true;
  }

  readInput(workload: Workload, quote: Quote, namespaceLabels?: ReadonlyMap<string, string>): AutopilotInput {
    return readAutopilotInput(workload, quote, this.scope, this.bursts, namespaceLabels);
  }

  computeNeed(pod: Pod, input: AutopilotInput): Need {
    return computeSummedNeed({ containers: fillInRequests(pod, input), limits: 'ignored' });
  }

  fitNeed(need: Need, pod: Pod, input: AutopilotInput): Fit {
    return fitAutopilotNeed(need, pod, input);
  }

  readRecord(workload: Workload, _quote: Quote, controller: Workload | undefined): PodEvidence {
    return readAutopilotRecord(workload, controller);
  }

  /** The checks say what Autopilot will do to a pod, and it has done all of that to a pod that runs. */
  override checkRule(rule: string, placement: AutopilotPlacement, cap: Ceiling): readonly PlatformProblem[] {
    return placement.record ? [] : super.checkRule(rule, placement, cap);
  }

  override explainRecord(_placement: Fitted<AutopilotPlacement>, { amounts }: Flavor): string | undefined {
    const isInSteps = amounts.cpu % QUARTER === 0n;
    if (isInSteps !== this.bursts) return undefined;
    return `The cluster ${isInSteps ? 'may not let' : 'lets'} pods burst, so try autopilot.bursting: ${!this.bursts}.`;
  }

  describeSizes(): string[] {
    return describeClasses(this.bursts);
  }
}
