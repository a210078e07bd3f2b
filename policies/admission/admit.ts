import { EMPTY_LIST } from '../util/lists';
import { computeSchedulerRequests } from '../kubernetes/scheduler-requests';
import { defaultAtCreate, defaultAtDecode, defaultPod, dropDisabledFields } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import { computeQos, type Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { validatePod, validateTemplate } from '../kubernetes/validation';
import type { Cluster } from '../kubernetes/versions';
import { findRuntimeClass, withoutLimitRanges, type AdmissionContext } from '../workloads/cluster/admission-context';
import type { Workload } from '../workloads/workload';
import type { InstalledInjector } from './injectors/injector';
import {
  NO_INJECTION_NOTES,
  InjectionReview,
  type InjectionNotes,
  type InjectionReviewOptions,
} from './injectors/injection-review';
import { findUnknownSidecars, type UnknownSidecar } from './injectors/unknown-sidecars';
import { findLimitViolations } from './limit-bounds';
import { applyLimitRangeDefaults, type DefaultedPod } from './limit-defaults';
import { applyOverhead, validateOverhead } from './overhead';
import { chargeQuotas, findQuotaRefusals } from './quota-usage';
import { createUncheckedResult, type AdmissionResult } from './admission-result';
import { applyVerticalAutoscaler } from './vertical-autoscaling';
import { callInjectors } from './webhooks';

export interface AdmissionOptions {
  readonly cluster: Cluster;
  readonly admissionContext: AdmissionContext;
}

export interface InjectionOptions extends InjectionReviewOptions {
  /** The injectors, in the order in which they are called. */
  readonly injectors: readonly InstalledInjector[];
}

/** The steps outside Kubernetes itself that change a pod during admission. */
export interface Mutators {
  /** Runs the mutating webhooks. It returns the same object if none of them changes the pod. */
  readonly inject?: (pod: Pod) => Pod;
  /** Applies a platform's own changes, which validation and quotas then see. */
  readonly adjust?: (pod: Pod) => Pod;
  /** Whether the platform has already changed the template that the pod is made from, when that was stored. */
  readonly adjustsTemplate?: boolean;
}

/** The result of admission, with what Kubernetes derives from the admitted pod. */
export interface AdmittedPod extends AdmissionResult {
  /** The requests that the Kubernetes scheduler reserves for the pod. */
  readonly requests: Amounts;
  readonly qos: Qos;
  readonly remarks: InjectionNotes;
  readonly unknownSidecars: readonly UnknownSidecar[];
}

/** Applies defaults, overhead and webhooks to a new pod, in the same order as the API server. */
function mutate(
  written: Pod,
  { cluster, admissionContext }: AdmissionOptions,
  { inject, adjust, adjustsTemplate }: Mutators,
): DefaultedPod {
  const decoded = defaultAtDecode(written, cluster);
  const stored = adjust && adjustsTemplate ? adjust(decoded) : decoded;
  const first = applyLimitRangeDefaults(stored, admissionContext);
  const withOverhead = applyOverhead(first.pod, findRuntimeClass(written, admissionContext));
  const patched = inject?.(withOverhead) ?? withOverhead;
  // After a webhook patches the pod, the LimitRanges run again, so injected containers get their defaults too.
  const second = patched === withOverhead ? undefined : applyLimitRangeDefaults(patched, admissionContext);
  const pod = second?.pod ?? patched;
  const isAdjusted = adjustsTemplate && pod.containers.every((each, index) => each === stored.containers[index]);
  return {
    pod: defaultAtCreate(adjust && !isAdjusted ? adjust(pod) : pod, cluster),
    conflicts: (second ?? first).conflicts,
  };
}

/** Simulates creating a pod: mutates it, validates it, checks the LimitRanges' bounds and charges the quotas. */
export function createPod(
  written: Pod,
  isTemplate: boolean,
  options: AdmissionOptions,
  mutators: Mutators = {},
): AdmissionResult {
  const { cluster, admissionContext } = options;
  const { pod, conflicts } = mutate(written, options, mutators);
  const isSettled = (resource: unknown): boolean => conflicts.every((conflict) => conflict.resource !== resource);

  const kept = dropDisabledFields(written, cluster);
  const invalid = isTemplate
    ? validateTemplate(mutators.adjust?.(kept) ?? kept, pod, cluster)
    : validatePod(pod, cluster);
  if (invalid.length > 0 && pod.containers.some(({ given }) => given)) {
    // A LimitRange is to blame only if the pod is valid without it.
    const without = { cluster, admissionContext: withoutLimitRanges(admissionContext) };
    const { problems } = createPod(written, isTemplate, without, mutators);
    const clashes = problems.length > 0 ? [] : invalid.filter(({ path }) => isSettled(path?.at(-1)));
    return { ...createUncheckedResult(pod, problems), conflicts, clashes };
  }
  const problems = [...invalid, ...validateOverhead(written, isTemplate, findRuntimeClass(written, admissionContext))];
  const isBounded = admissionContext.limitRanges.length + admissionContext.quotas.length + conflicts.length > 0;
  if (invalid.length > 0 || !isBounded) return createUncheckedResult(pod, problems);

  const violations = findLimitViolations(pod, admissionContext.limitRanges).filter(({ resource }) =>
    isSettled(resource),
  );
  const charges =
    problems.length + violations.length + conflicts.length > 0 ? [] : chargeQuotas(pod, admissionContext, cluster);
  return { pod, conflicts, problems, clashes: [], violations, charges, refusals: findQuotaRefusals(pod, charges) };
}

/** A platform knows the templates of these API groups. It sees the pods of any other kind only when they are created. */
const BUILT_IN_GROUPS = ['', 'apps', 'batch'];

/**
 * Returns the pod as an API server would store it. A pod that was read from a cluster has been admitted already, so it
 * is only validated and charged to its quotas. A platform may still adjust it, to show the size of a new such pod.
 */
export function admit(workload: Workload, written: Pod, options: InjectionOptions, mutators?: Mutators): AdmittedPod {
  const { cluster, admissionContext } = options;
  if (workload.status === undefined) {
    const review = new InjectionReview(workload, options);
    const isTemplate = workload.shape.copies !== 'one';
    const result = createPod(written, isTemplate, options, {
      adjust: mutators?.adjust,
      adjustsTemplate: isTemplate && BUILT_IN_GROUPS.includes(workload.shape.group),
      inject: (pod) => applyVerticalAutoscaler(callInjectors(pod, options.injectors, review), admissionContext, true),
    });
    const { remarks } = review;
    // If an injector refuses the pod, or may still change it, the results of the later steps would be misleading.
    const isStopped = remarks.invalid.length + remarks.unknowns.length > 0;
    return addRequestsAndQos(
      isStopped ? createUncheckedResult(result.pod, []) : result,
      result.pod,
      workload,
      cluster,
      remarks,
      findUnknownSidecars(result.pod.containers, review, options.injectors),
    );
  }
  const pod = applyVerticalAutoscaler(defaultPod(written, cluster), admissionContext, false);
  const charges = chargeQuotas(pod, admissionContext, cluster);
  return addRequestsAndQos(
    { ...createUncheckedResult(mutators?.adjust?.(pod) ?? pod, validatePod(pod, cluster)), charges },
    pod,
    workload,
    cluster,
  );
}

/**
 * Admits a pod that goes straight to a platform's own API, which validates it but applies no defaults. The requests and
 * the QoS class are still those that Kubernetes would compute.
 */
export function admitDirectly(workload: Workload, written: Pod, { cluster }: AdmissionOptions): AdmittedPod {
  return addRequestsAndQos(
    createUncheckedResult(written, validatePod(written, cluster)),
    defaultPod(written, cluster),
    workload,
    cluster,
  );
}

function addRequestsAndQos(
  { pod, conflicts, problems, clashes, violations, charges, refusals }: AdmissionResult,
  stored: Pod,
  { status }: Workload,
  cluster: Cluster,
  remarks = NO_INJECTION_NOTES,
  unknownSidecars: readonly UnknownSidecar[] = EMPTY_LIST,
): AdmittedPod {
  const requests = computeSchedulerRequests(stored, status, cluster);
  const qos = computeQos(stored, cluster);
  return { pod, conflicts, problems, clashes, violations, charges, refusals, requests, qos, remarks, unknownSidecars };
}
