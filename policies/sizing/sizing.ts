import { admit, admitDirectly, type AdmissionOptions, type Admitted } from '../admission/admit';
import { isOpen, isRefused } from '../admission/verdict';
import type { Note } from '../basics/note';
import type { Quote } from '../kubernetes/field-reader';
import { countedContainers, MOST_CONTAINERS, type Pod } from '../kubernetes/pod';
import type { Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { validatePod } from '../kubernetes/validation';
import { isFitted, type Apply, type Arrival, type Fitted, type Placement, type Platform } from '../platforms/platform';
import type { Workload } from '../workloads/workload';

export interface SizingOptions extends AdmissionOptions {
  readonly platform: Platform;
  readonly apply: Apply;
  readonly quote: Quote;
}

/** What a workload comes to, with the steps that led there. Amounts are in thousandths of a core or of a byte. */
export interface Sizing extends Placement {
  /** Kept so that a rule can size the pod again with a change. */
  readonly options: SizingOptions;
  /** What the API server makes of the pod. Null where that could not be read. */
  readonly admitted: Admitted | null;
  /** Why Kubernetes would refuse the pod, whatever its LimitRanges and quotas. */
  readonly problems: readonly Note[];
  /** What the Kubernetes scheduler charges. */
  readonly requests: Amounts | null;
  readonly qos: Qos | null;
  /** The number of containers, where there are too many to size the pod. */
  readonly crowd: number | undefined;
}

export type Sized = Fitted<Sizing>;

/** `refused` is by Kubernetes or the platform. A `skipped` pod does not run on the platform. */
export type Outcome = 'exact' | 'upgraded' | 'pinned' | 'refused' | 'not-sized' | 'skipped';

/** `arrival` can be given again for a workload whose metadata has not changed. */
export function size(
  workload: Workload,
  options: SizingOptions,
  arrival = options.platform.receive(workload, options.quote),
): Sizing {
  const { platform } = options;
  const skip = workload.isHelmTest ? 'helm-test' : arrival.skip;
  const containers = (workload.pod?.containers.length ?? workload.crowd ?? 0) + arrival.added.length;
  const crowd = containers > MOST_CONTAINERS ? containers : undefined;
  const written = crowd === undefined && arrival.problems.length + arrival.unknowns.length === 0 ? workload.pod : null;

  const admitted = written && (arrival.route === 'direct' ? admitDirectly : admit)(workload, written, options);
  const settled = admitted && !isOpen(admitted) ? admitted : null;
  const pod = settled && withAdded(settled.pod, arrival);
  const problems = crowd === undefined ? problemsOf(workload, arrival, admitted, options) : [];
  const need = pod && platform.needOf(pod, arrival);
  const runsHere = skip === undefined && !isTurnedDown({ admitted, problems, arrival });
  const fit = runsHere && pod && need ? platform.fitOf(need, pod, arrival) : null;

  const isCrowded = pod === null ? crowd !== undefined : countedContainers(pod).length > platform.maxContainers;
  const hasTooManyContainers = skip === undefined && isCrowded;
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
    apply: isImmutable(workload) ? 'off' : options.apply,
  };
}

/** The pod does not get as far as the platform's sizes. */
export function isTurnedDown({
  admitted,
  problems,
  arrival,
}: Pick<Sizing, 'admitted' | 'problems' | 'arrival'>): boolean {
  return problems.length + arrival.invalid.length > 0 || (admitted !== null && isRefused(admitted));
}

export function outcomeOf(sizing: Sizing): Outcome {
  const { skip, crowd, flavor, fit, pod } = sizing;
  if (skip !== undefined) return 'skipped';
  if (crowd !== undefined) return 'refused';
  if (flavor === null) return pod === null && !isTurnedDown(sizing) ? 'not-sized' : 'refused';
  if (fit?.pin !== undefined) return 'pinned';
  return fit?.upgrade.outcome === 'exact' ? 'exact' : 'upgraded';
}

/** A Job's template cannot change, and under Pulumi an edited Job would run again on every `up`. */
function isImmutable({ shape }: Workload): boolean {
  return shape.group === 'batch' && shape.kind === 'Job';
}

function withAdded(pod: Pod, { added }: Arrival): Pod {
  return added.length === 0 ? pod : { ...pod, containers: [...pod.containers, ...added] };
}

function problemsOf(
  workload: Workload,
  { added, problems }: Arrival,
  admitted: Admitted | null,
  { cluster }: SizingOptions,
): Note[] {
  const ofAdded =
    admitted && added.length > 0
      ? validatePod({ ...admitted.pod, containers: added, podLevel: undefined }, cluster)
      : [];
  return workload.problems.concat(problems, admitted?.problems ?? [], ofAdded);
}

/** Those of podfit's decisions that bear on this result, where the vendor is silent. */
export function decisionsOf(sizing: Sizing): string[] {
  return isFitted(sizing) ? sizing.options.platform.decisionsIn(sizing) : [];
}
