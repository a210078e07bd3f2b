import { admit } from '../admission/admit';
import type { Pod } from '../kubernetes/pod';
import type { Config } from '../settings/config';
import type { SizingOptions } from '../sizing/sizing';
import { EMPTY_ADMISSION_CONTEXT } from '../workloads/cluster/admission-context';
import type { ReadableWorkload } from '../workloads/readable-workload';

/** A pod or workload, with sizing options that include the cluster objects that apply to it. */
export interface PodInContext extends ReadableWorkload {
  readonly options: SizingOptions;
}

/**
 * Finds the LimitRanges, quotas and other cluster objects for a pod, in the settings and among the objects given
 * `beside` it. A pod sent directly to the platform's own API passes through none of them, and through no injector.
 */
export function attachAdmissionContext(
  subject: ReadableWorkload,
  config: Config,
  clusterObjects = subject.clusterObjects ?? [],
): PodInContext {
  const { workload } = subject;
  if (config.platform.readInput(workload, config.quote).route === 'direct')
    return { ...subject, options: { ...config, admissionContext: EMPTY_ADMISSION_CONTEXT, injectors: [] } };
  const admissionContext = config.clusterObjects
    .including(clusterObjects)
    .findContext({ workload, root: [], place: {} });
  return { ...subject, options: { ...config, admissionContext } };
}

/**
 * Returns the running pod that admission made from a manifest. If admission changes nothing, the pod is returned as
 * written, so that each Kubernetes version can apply its own defaults.
 */
export function admitRunningPod({ workload, pod, options }: PodInContext): Pod {
  const admitted = admit(workload, pod, options).pod;
  const isChanged = admitted.overheadBy ?? admitted.containers.some(({ given, injection }) => given ?? injection);
  return isChanged ? { ...admitted, podLevel: admitted.podLevel ?? pod.podLevel } : pod;
}

/**
 * Returns the pod that the resize asks for. Injectors run only at creation, so injected containers keep the resources
 * that they have in the running pod.
 */
export function admitDesiredPod({ workload, pod, options }: PodInContext, running: Pod): Pod {
  const { containers } = admit(workload, pod, options).pod;
  if (!containers.some(({ injection }) => injection)) return pod;
  const injected = new Map(containers.flatMap((each) => (each.injection ? [[each.name, each]] : [])));
  const desired = pod.containers.filter(({ name }) => !injected.has(name));
  for (const [index, old] of running.containers.entries()) {
    const wanted = injected.get(old.name);
    // If the manifest itself declares a container of that name, it may ask for different resources.
    if (wanted) desired.splice(index, 0, wanted.isInjected ? old : { ...wanted, role: old.role });
  }
  return { ...pod, containers: desired };
}
