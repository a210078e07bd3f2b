import { schedulerCharge } from '../kubernetes/charge';
import { defaultAtCreate, defaultAtDecode, defaultPod, dropDisabledFields } from '../kubernetes/defaulting';
import type { Pod } from '../kubernetes/pod';
import { qosOf, type Qos } from '../kubernetes/qos';
import type { Amounts } from '../kubernetes/quantity';
import { validatePod, validateTemplate } from '../kubernetes/validation';
import type { Cluster } from '../kubernetes/versions';
import { runtimeClassOf, withoutLimitRanges, type Surroundings } from '../workloads/cluster/surroundings';
import type { Workload } from '../workloads/workload';
import type { Installed } from './injectors/injector';
import { NO_REMARKS, Review, type Remarks, type ReviewOptions } from './injectors/review';
import { breachesOf } from './limit-bounds';
import { applyDefaults, type Defaulted } from './limit-defaults';
import { applyOverhead, validateOverhead } from './overhead';
import { chargesOf, refusalsOf } from './quota-usage';
import { unopposed, type Verdict } from './verdict';
import { callInjectors } from './webhooks';

export interface AdmissionOptions {
  readonly cluster: Cluster;
  readonly surroundings: Surroundings;
}

export interface InjectionOptions extends ReviewOptions {
  /** The injectors, in the order in which they are called. */
  readonly injectors: readonly Installed[];
}

/** The steps outside Kubernetes itself that change a pod during admission. */
export interface Mutators {
  /** Runs the mutating webhooks. It returns the same object if none of them changes the pod. */
  readonly inject?: (pod: Pod) => Pod;
  /** Applies a platform's own changes, which validation and quotas then see. A platform changes templates too. */
  readonly adjust?: (pod: Pod) => Pod;
}

/** The result of admission, with what Kubernetes derives from the admitted pod. */
export interface Admitted extends Verdict {
  /** The requests that the Kubernetes scheduler reserves for the pod. */
  readonly requests: Amounts;
  readonly qos: Qos;
  readonly remarks: Remarks;
}

/** Applies defaults, overhead and webhooks to a new pod, in the same order as the API server. */
function mutate(written: Pod, { cluster, surroundings }: AdmissionOptions, { inject, adjust }: Mutators): Defaulted {
  const first = applyDefaults(defaultAtDecode(written, cluster), surroundings);
  const withOverhead = applyOverhead(first.pod, runtimeClassOf(written, surroundings));
  const patched = inject?.(withOverhead) ?? withOverhead;
  // After a webhook patches the pod, the LimitRanges run again, so injected containers get their defaults too.
  const second = patched === withOverhead ? undefined : applyDefaults(patched, surroundings);
  const pod = second?.pod ?? patched;
  return { pod: defaultAtCreate(adjust?.(pod) ?? pod, cluster), conflicts: (second ?? first).conflicts };
}

/** Simulates creating a pod: mutates it, validates it, checks the LimitRanges' bounds and charges the quotas. */
export function createPod(
  written: Pod,
  isTemplate: boolean,
  options: AdmissionOptions,
  mutators: Mutators = {},
): Verdict {
  const { cluster, surroundings } = options;
  const { pod, conflicts } = mutate(written, options, mutators);
  const isSettled = (resource: unknown): boolean => conflicts.every((conflict) => conflict.resource !== resource);

  const kept = dropDisabledFields(written, cluster);
  const invalid = isTemplate
    ? validateTemplate(mutators.adjust?.(kept) ?? kept, pod, cluster)
    : validatePod(pod, cluster);
  if (invalid.length > 0 && pod.containers.some(({ given }) => given)) {
    // A LimitRange is to blame only if the pod is valid without it.
    const without = { cluster, surroundings: withoutLimitRanges(surroundings) };
    const { problems } = createPod(written, isTemplate, without, mutators);
    const clashes = problems.length > 0 ? [] : invalid.filter(({ path }) => isSettled(path?.at(-1)));
    return { ...unopposed(pod, problems), conflicts, clashes };
  }
  const problems = [...invalid, ...validateOverhead(written, isTemplate, runtimeClassOf(written, surroundings))];
  const isBounded = surroundings.limitRanges.length + surroundings.quotas.length + conflicts.length > 0;
  if (invalid.length > 0 || !isBounded) return unopposed(pod, problems);

  const breaches = breachesOf(pod, surroundings.limitRanges).filter(({ resource }) => isSettled(resource));
  const charges = problems.length + breaches.length + conflicts.length > 0 ? [] : chargesOf(pod, surroundings, cluster);
  return { pod, conflicts, problems, clashes: [], breaches, charges, refusals: refusalsOf(pod, charges) };
}

/**
 * Returns the pod as an API server would store it. A pod that was read from a cluster has been admitted already, so it
 * is only validated and charged to its quotas.
 */
export function admit(workload: Workload, written: Pod, options: InjectionOptions, mutators?: Mutators): Admitted {
  const { cluster, surroundings } = options;
  if (workload.status === undefined) {
    const review = new Review(workload, options);
    const verdict = createPod(written, workload.shape.copies !== 'one', options, {
      adjust: mutators?.adjust,
      inject: (pod) => callInjectors(pod, options.injectors, review),
    });
    const { remarks } = review;
    // If an injector refuses the pod, or may still change it, the results of the later steps would be misleading.
    const isStopped = remarks.invalid.length + remarks.unknowns.length > 0;
    return measured(isStopped ? unopposed(verdict.pod, []) : verdict, verdict.pod, workload, cluster, remarks);
  }
  const pod = defaultPod(written, cluster);
  const charges = chargesOf(pod, surroundings, cluster);
  return measured({ ...unopposed(pod, validatePod(pod, cluster)), charges }, pod, workload, cluster);
}

/**
 * Admits a pod that goes straight to a platform's own API, which validates it but applies no defaults. The requests and
 * the QoS class are still those that Kubernetes would compute.
 */
export function admitDirectly(workload: Workload, written: Pod, { cluster }: AdmissionOptions): Admitted {
  return measured(unopposed(written, validatePod(written, cluster)), defaultPod(written, cluster), workload, cluster);
}

function measured(
  { pod, conflicts, problems, clashes, breaches, charges, refusals }: Verdict,
  stored: Pod,
  { status }: Workload,
  cluster: Cluster,
  remarks = NO_REMARKS,
): Admitted {
  const requests = schedulerCharge(stored, status, cluster);
  const qos = qosOf(stored, cluster);
  return { pod, conflicts, problems, clashes, breaches, charges, refusals, requests, qos, remarks };
}
