import { joined } from '../util/lists';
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
  /** In the order in which they are called. */
  readonly injectors: readonly Installed[];
}

/** What changes a pod in the API server, beside Kubernetes itself. */
export interface Mutators {
  /** The mutating webhooks. The pod stays the same object if none changes it. */
  readonly inject?: (pod: Pod) => Pod;
  /** A platform's own changes, which validation and quotas see. It makes them to a template too. */
  readonly adjust?: (pod: Pod) => Pod;
}

/** What becomes of a pod between its manifest and the platform. */
export interface Admitted extends Verdict {
  /** What the Kubernetes scheduler charges. */
  readonly requests: Amounts;
  readonly qos: Qos;
  readonly remarks: Remarks;
}

/** What an API server changes in a new pod, in its order. */
function mutate(written: Pod, { cluster, surroundings }: AdmissionOptions, { inject, adjust }: Mutators): Defaulted {
  const first = applyDefaults(defaultAtDecode(written, cluster), surroundings);
  const withOverhead = applyOverhead(first.pod, runtimeClassOf(written, surroundings));
  const patched = inject?.(withOverhead) ?? withOverhead;
  // After any patch the LimitRanges run again, so injected containers get their defaults too.
  const second = patched === withOverhead ? undefined : applyDefaults(patched, surroundings);
  const pod = second?.pod ?? patched;
  return { pod: defaultAtCreate(adjust?.(pod) ?? pod, cluster), conflicts: (second ?? first).conflicts };
}

/** It then validates the pod, holds it to the LimitRanges' bounds, and charges the quotas. */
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
    // The fault is a LimitRange's only if the pod is valid without it.
    const without = { cluster, surroundings: withoutLimitRanges(surroundings) };
    const { problems } = createPod(written, isTemplate, without, mutators);
    const clashes = problems.length > 0 ? [] : invalid.filter(({ path }) => isSettled(path?.at(-1)));
    return { ...unopposed(pod, problems), conflicts, clashes };
  }
  const problems = joined(invalid, validateOverhead(written, isTemplate, runtimeClassOf(written, surroundings)));
  const isBounded = surroundings.limitRanges.length + surroundings.quotas.length + conflicts.length > 0;
  if (invalid.length > 0 || !isBounded) return unopposed(pod, problems);

  const breaches = breachesOf(pod, surroundings.limitRanges).filter(({ resource }) => isSettled(resource));
  const charges = problems.length + breaches.length + conflicts.length > 0 ? [] : chargesOf(pod, surroundings, cluster);
  return { pod, conflicts, problems, clashes: [], breaches, charges, refusals: refusalsOf(pod, charges) };
}

/** The pod as an API server stores it. One from a cluster has been admitted already, and still counts toward its quotas. */
export function admit(workload: Workload, written: Pod, options: InjectionOptions, mutators?: Mutators): Admitted {
  const { cluster, surroundings } = options;
  if (workload.status === undefined) {
    const review = new Review(workload, options);
    const verdict = createPod(written, workload.shape.copies !== 'one', options, {
      adjust: mutators?.adjust,
      inject: (pod) => callInjectors(pod, options.injectors, review),
    });
    const { remarks } = review;
    // What an injector refuses, or may yet change, is put to no later step.
    const isStopped = remarks.invalid.length + remarks.unknowns.length > 0;
    return measured(isStopped ? unopposed(verdict.pod, []) : verdict, verdict.pod, workload, cluster, remarks);
  }
  const pod = defaultPod(written, cluster);
  const charges = chargesOf(pod, surroundings, cluster);
  return measured({ ...unopposed(pod, validatePod(pod, cluster)), charges }, pod, workload, cluster);
}

/** A platform's own API validates the pod, and defaults nothing. The charge and the class are what Kubernetes would say. */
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
