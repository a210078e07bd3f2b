import { admit, admitDirectly, type AdmittedPod, type InjectionOptions } from '../admission/admit';
import { hasConflictingSize, isRefusedByAdmission } from '../admission/admission-result';
import { EMPTY_LIST } from '../util/lists';
import type { Problem } from '../util/problem';
import { listLongRunningContainers, MAX_CONTAINERS, type Pod } from '../kubernetes/pod';
import type { Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { validatePod } from '../kubernetes/validation';
import {
  isFitted,
  type ApplyMode,
  type PlatformInput,
  type Fitted,
  type Placement,
  type Platform,
  type SkipCause,
} from '../platforms/platform';
import { findRestrictedUses, isRefusal, type RestrictedUse } from '../platforms/restrictions';
import { isApplyOff } from '../workloads/apply-annotation';
import type { Workload } from '../workloads/workload';
import { describeAssumptions, restsOnAssumptions, withoutPins } from './assumptions';

export interface SizingOptions extends InjectionOptions {
  readonly platform: Platform;
  readonly apply: ApplyMode;
  /** Whether to size even a pod that no label or profile sends to the platform. */
  readonly takesEveryPod?: boolean;
}

/** The result of sizing a workload, with the result of each step. Amounts are in thousandths of a core or of a byte. */
export interface Sizing extends Placement {
  /** The options are kept so that a rule can size the pod again with a change. */
  readonly options: SizingOptions;
  /** The pod after the API server's admission. It is null if the pod could not be read. */
  readonly admitted: AdmittedPod | null;
  /** Why Kubernetes would refuse the pod, whatever its LimitRanges and quotas. */
  readonly problems: readonly Problem[];
  /** The pod's total requests, as the Kubernetes scheduler counts them. */
  readonly requests: Amounts | null;
  readonly qos: Qos | null;
  /** The number of containers. It is set only if there are too many to size the pod. */
  readonly containerCount: number | undefined;
}

export type Sized = Fitted<Sizing>;

/** `refused` means that Kubernetes or the platform refuses the pod. A `skipped` pod does not run on the platform. */
export type SizingOutcome = 'exact' | 'upgraded' | 'pinned' | 'refused' | 'not-sized' | 'skipped';

export function readPlatformInput(
  workload: Workload,
  { platform, quote, admissionContext }: SizingOptions,
): PlatformInput {
  return platform.readInput(workload, quote, admissionContext.namespace?.spec.labels);
}

/**
 * Sizes one workload: runs its pod through admission, asks the platform what it needs, and fits that need to a flavor.
 * A caller that has changed only requests and limits may pass the earlier `input`, to save reading it again.
 */
export function sizeWorkload(
  workload: Workload,
  options: SizingOptions,
  input = readPlatformInput(workload, options),
): Sizing {
  const { platform } = options;
  const skip = findSkipCause(workload, input, options);
  const containers = (workload.pod?.containers.length ?? workload.containerCount ?? 0) + input.added.length;
  const containerCount = containers > MAX_CONTAINERS ? containers : undefined;
  const written =
    containerCount === undefined && input.problems.length + input.unknowns.length === 0 ? workload.pod : null;

  const mutators =
    skip === undefined && !input.isAdjusted ? { adjust: (pod: Pod) => platform.adjust(pod, input) } : undefined;
  const admitted =
    written &&
    (input.route === 'direct'
      ? admitDirectly(workload, written, options)
      : admit(workload, written, options, mutators));
  const settled = admitted && !hasConflictingSize(admitted) && admitted.remarks.unknowns.length === 0 ? admitted : null;
  const pod = settled && withAddedContainers(settled.pod, input);
  const problems = containerCount === undefined ? collectProblems(workload, input, admitted, options) : [];
  const need = pod && !input.unsized ? platform.computeNeed(pod, input) : null;
  const runsHere = skip === undefined && !isRefusedAtAdmission({ admitted, problems, input });
  const restricted = skip === undefined ? findRestricted(workload, pod, options) : EMPTY_LIST;
  const bySize = runsHere && pod && need ? platform.fitNeed(need, pod, input) : null;
  const fit = bySize && restricted.some(isRefusal) ? { ...bySize, granted: null } : bySize;

  const isOverContainerLimit =
    pod === null ? containerCount !== undefined : listLongRunningContainers(pod).length > platform.maxContainers;
  const hasTooManyContainers = skip === undefined && isOverContainerLimit;
  const apply = workload.shape.isFixed || isApplyOff(workload) ? 'off' : options.apply;
  return {
    workload,
    options,
    input,
    skip,
    pod,
    admitted,
    problems,
    requests: settled && settled.requests,
    qos: settled && settled.qos,
    containerCount,
    need,
    fit,
    restricted,
    hasTooManyContainers,
    flavor: hasTooManyContainers ? null : (fit?.granted ?? null),
    apply: restsOnAssumptions(admitted) ? withoutPins(apply, fit) : apply,
  };
}

/** Whether the pod is invalid or refused at admission, so that it never gets a flavor. */
export function isRefusedAtAdmission({
  admitted,
  problems,
  input,
}: Pick<Sizing, 'admitted' | 'problems' | 'input'>): boolean {
  if (problems.length + input.invalid.length > 0) return true;
  return admitted !== null && (isRefusedByAdmission(admitted) || admitted.remarks.invalid.length > 0);
}

export function getOutcome(sizing: Sizing): SizingOutcome {
  const { skip, hasTooManyContainers, flavor, fit, need } = sizing;
  if (skip !== undefined) return 'skipped';
  if (hasTooManyContainers) return 'refused';
  if (flavor === null) return need === null && !isRefusedAtAdmission(sizing) ? 'not-sized' : 'refused';
  if (fit?.pin !== undefined) return 'pinned';
  return fit?.upgrade.outcome === 'exact' ? 'exact' : 'upgraded';
}

function findSkipCause(
  { isHelmTest }: Workload,
  { skip }: PlatformInput,
  { takesEveryPod }: SizingOptions,
): SkipCause | undefined {
  if (isHelmTest) return 'helm-test';
  return takesEveryPod && skip !== 'daemon-set' ? undefined : skip;
}

/** A pod that could not be admitted is matched as it is written. */
function findRestricted(workload: Workload, admitted: Pod | null, options: SizingOptions): readonly RestrictedUse[] {
  const { platform, admissionContext } = options;
  const [pod, volumes] = [admitted ?? workload.pod, admissionContext.volumes ?? workload.volumes];
  return pod ? findRestrictedUses(platform.profile.restrictions, workload, pod, volumes) : EMPTY_LIST;
}

function withAddedContainers(pod: Pod, { added }: PlatformInput): Pod {
  return added.length === 0 ? pod : { ...pod, containers: [...pod.containers, ...added] };
}

function collectProblems(
  workload: Workload,
  { added, problems }: PlatformInput,
  admitted: AdmittedPod | null,
  { cluster }: SizingOptions,
): readonly Problem[] {
  const ofAdded =
    admitted && added.length > 0
      ? validatePod({ ...admitted.pod, containers: added, podLevel: undefined }, cluster)
      : [];
  return [...workload.problems, ...problems, ...(admitted?.problems ?? []), ...ofAdded];
}

/** The decisions that podfit made where the vendor's documentation is silent, and that affect this result. */
export function listDecisions(sizing: Sizing): string[] {
  return isFitted(sizing) ? sizing.options.platform.listDecisions(sizing) : [];
}

/** Returns what the user should know about the flavor, if anything, such as why the pod is not pinned. */
export function describeCaveat(sizing: Sized): string | undefined {
  const { admitted, options, apply, fit } = sizing;
  const own = options.platform.describeCaveat(sizing);
  const isPinless = options.platform.profile.pin === undefined;
  if (isPinless || apply === options.apply || fit.pin !== undefined || !restsOnAssumptions(admitted)) return own;
  return `${own === undefined ? '' : `${own} `}It is not pinned, because ${describeAssumptions(admitted)}.`;
}
