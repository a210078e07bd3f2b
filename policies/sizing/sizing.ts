import { admit, admitDirectly, type Admitted, type InjectionOptions } from '../admission/admit';
import { isOpen, isRefused } from '../admission/verdict';
import type { Note } from '../util/note';
import { countedContainers, MOST_CONTAINERS, type Pod } from '../kubernetes/pod';
import type { Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { validatePod } from '../kubernetes/validation';
import {
  isFitted,
  type Apply,
  type Arrival,
  type Fitted,
  type Placement,
  type Platform,
  type Skip,
} from '../platforms/platform';
import type { Workload } from '../workloads/workload';
import { describeAssumptions, restsOnAssumptions, withoutPins } from './assumptions';

export interface SizingOptions extends InjectionOptions {
  readonly platform: Platform;
  readonly apply: Apply;
  /** Whether to size even a pod that no label or profile sends to the platform. */
  readonly takesEveryPod?: boolean;
}

/** The result of sizing a workload, with the result of each step. Amounts are in thousandths of a core or of a byte. */
export interface Sizing extends Placement {
  /** The options are kept so that a rule can size the pod again with a change. */
  readonly options: SizingOptions;
  /** The pod after the API server's admission. It is null if the pod could not be read. */
  readonly admitted: Admitted | null;
  /** Why Kubernetes would refuse the pod, whatever its LimitRanges and quotas. */
  readonly problems: readonly Note[];
  /** The pod's total requests, as the Kubernetes scheduler counts them. */
  readonly requests: Amounts | null;
  readonly qos: Qos | null;
  /** The number of containers. It is set only if there are too many to size the pod. */
  readonly crowd: number | undefined;
}

export type Sized = Fitted<Sizing>;

/** `refused` means that Kubernetes or the platform refuses the pod. A `skipped` pod does not run on the platform. */
export type Outcome = 'exact' | 'upgraded' | 'pinned' | 'refused' | 'not-sized' | 'skipped';

export function arrivalOf(workload: Workload, { platform, quote, surroundings }: SizingOptions): Arrival {
  return platform.receive(workload, quote, surroundings.namespace?.spec.labels);
}

/**
 * Sizes one workload: runs its pod through admission, asks the platform what it needs, and fits that need to a flavor.
 * A caller that has changed only requests and limits may pass the earlier `input`, to save reading it again.
 */
export function size(workload: Workload, options: SizingOptions, arrival = arrivalOf(workload, options)): Sizing {
  const { platform } = options;
  const skip = skipOf(workload, arrival, options);
  const containers = (workload.pod?.containers.length ?? workload.crowd ?? 0) + arrival.added.length;
  const crowd = containers > MOST_CONTAINERS ? containers : undefined;
  const written = crowd === undefined && arrival.problems.length + arrival.unknowns.length === 0 ? workload.pod : null;

  const mutators = skip === undefined ? { adjust: (pod: Pod) => platform.adjust(pod, arrival) } : undefined;
  const admitted =
    written &&
    (arrival.route === 'direct'
      ? admitDirectly(workload, written, options)
      : admit(workload, written, options, mutators));
  const settled = admitted && !isOpen(admitted) && admitted.remarks.unknowns.length === 0 ? admitted : null;
  const pod = settled && withAdded(settled.pod, arrival);
  const problems = crowd === undefined ? problemsOf(workload, arrival, admitted, options) : [];
  const need = pod && !arrival.unsized ? platform.needOf(pod, arrival) : null;
  const runsHere = skip === undefined && !isTurnedDown({ admitted, problems, arrival });
  const fit = runsHere && pod && need ? platform.fitOf(need, pod, arrival) : null;

  const isCrowded = pod === null ? crowd !== undefined : countedContainers(pod).length > platform.maxContainers;
  const hasTooManyContainers = skip === undefined && isCrowded;
  const apply = workload.shape.isFixed ? 'off' : options.apply;
  return {
    workload,
    options,
    arrival,
    skip,
    pod,
    admitted,
    problems,
    requests: settled && settled.requests,
    qos: settled && settled.qos,
    crowd,
    need,
    fit,
    hasTooManyContainers,
    flavor: hasTooManyContainers ? null : (fit?.granted ?? null),
    apply: restsOnAssumptions(admitted) ? withoutPins(apply, fit) : apply,
  };
}

/** Whether the pod is invalid or refused at admission, so that it never gets a flavor. */
export function isTurnedDown({
  admitted,
  problems,
  arrival,
}: Pick<Sizing, 'admitted' | 'problems' | 'arrival'>): boolean {
  if (problems.length + arrival.invalid.length > 0) return true;
  return admitted !== null && (isRefused(admitted) || admitted.remarks.invalid.length > 0);
}

export function outcomeOf(sizing: Sizing): Outcome {
  const { skip, hasTooManyContainers, flavor, fit, need } = sizing;
  if (skip !== undefined) return 'skipped';
  if (hasTooManyContainers) return 'refused';
  if (flavor === null) return need === null && !isTurnedDown(sizing) ? 'not-sized' : 'refused';
  if (fit?.pin !== undefined) return 'pinned';
  return fit?.upgrade.outcome === 'exact' ? 'exact' : 'upgraded';
}

function skipOf({ isHelmTest }: Workload, { skip }: Arrival, { takesEveryPod }: SizingOptions): Skip | undefined {
  if (isHelmTest) return 'helm-test';
  return takesEveryPod && skip !== 'daemon-set' ? undefined : skip;
}

function withAdded(pod: Pod, { added }: Arrival): Pod {
  return added.length === 0 ? pod : { ...pod, containers: [...pod.containers, ...added] };
}

function problemsOf(
  workload: Workload,
  { added, problems }: Arrival,
  admitted: Admitted | null,
  { cluster }: SizingOptions,
): readonly Note[] {
  const ofAdded =
    admitted && added.length > 0
      ? validatePod({ ...admitted.pod, containers: added, podLevel: undefined }, cluster)
      : [];
  return [...workload.problems, ...problems, ...(admitted?.problems ?? []), ...ofAdded];
}

/** The decisions that podfit made where the vendor's documentation is silent, and that affect this result. */
export function decisionsOf(sizing: Sizing): string[] {
  return isFitted(sizing) ? sizing.options.platform.decisionsIn(sizing) : [];
}

/** Returns what the user should know about the flavor, if anything, such as why the pod is not pinned. */
export function caveatOn(sizing: Sized): string | undefined {
  const { admitted, options, apply, fit } = sizing;
  const own = options.platform.caveatOn(sizing);
  const isPinless = options.platform.profile.pin === undefined;
  if (isPinless || apply === options.apply || fit.pin !== undefined || !restsOnAssumptions(admitted)) return own;
  return `${own === undefined ? '' : `${own} `}It is not pinned, because ${describeAssumptions(admitted)}.`;
}
