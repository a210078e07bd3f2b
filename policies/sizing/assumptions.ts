import type { AdmittedPod } from '../admission/admit';
import { listAssumedInjectors } from '../kubernetes/injected';
import type { Fit } from '../platforms/fit';
import type { ApplyMode } from '../platforms/platform';

/** Whether an active VerticalPodAutoscaler sets the requests of any of the pod's containers. */
export function isAutoscaledVertically({ pod }: AdmittedPod): boolean {
  return pod.containers.some(({ autoscaled }) => autoscaled !== undefined && autoscaled.length > 0);
}

/**
 * Whether the pod may turn out larger than it was sized, because of its injected containers or an autoscaler. Such a
 * pod is not pinned, because a pin that is too small gets it refused.
 */
export function restsOnAssumptions(admitted: AdmittedPod | null): admitted is AdmittedPod {
  if (admitted === null) return false;
  const { remarks, unknownSidecars, pod } = admitted;
  const hasUnknownSidecar = remarks.uncertainty !== undefined || unknownSidecars.length > 0;
  return hasUnknownSidecar || listAssumedInjectors(pod).length > 0 || isAutoscaledVertically(admitted);
}

/** The `apply` mode for a pod that must not be pinned. */
export function withoutPins(apply: ApplyMode, fit: Fit | null): ApplyMode {
  return apply === 'off' || fit?.takesPin ? 'off' : 'auto';
}

/** Explains the assumptions, as a clause that follows "because". */
export function describeAssumptions(admitted: AdmittedPod): string {
  const {
    pod,
    unknownSidecars: [unknown],
  } = admitted;
  const assumed = listAssumedInjectors(pod);
  if (assumed.length === 0) {
    if (unknown) return `${unknown.cause} asks for a container that podfit cannot size`;
    return isAutoscaledVertically(admitted)
      ? 'a VerticalPodAutoscaler sets its requests'
      : 'its Namespace may turn injection on';
  }
  const causeOf = (name: string): string => {
    const path = pod.containers.find(({ injection }) => injection?.by === name)?.path ?? [];
    return path.at(-3) === 'metadata' ? String(path.at(-1)) : name;
  };
  return `${assumed.map(causeOf).join(' and ')} ${assumed.length === 1 ? 'adds' : 'add'} containers whose resources are assumed until the setting injectors states them`;
}
