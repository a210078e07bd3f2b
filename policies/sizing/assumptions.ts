import type { AdmittedPod } from '../admission/admit';
import { listAssumedInjectors } from '../kubernetes/injected';
import type { Fit } from '../platforms/fit';
import type { ApplyMode } from '../platforms/platform';

/**
 * Whether the pod was sized with guesses about its injected containers. Such a pod is not pinned, because a pin that
 * turns out too small gets it refused.
 */
export function restsOnAssumptions(admitted: AdmittedPod | null): admitted is AdmittedPod {
  return (
    admitted !== null && (admitted.remarks.uncertainty !== undefined || listAssumedInjectors(admitted.pod).length > 0)
  );
}

/** The `apply` mode for a pod that must not be pinned. */
export function withoutPins(apply: ApplyMode, fit: Fit | null): ApplyMode {
  return apply === 'off' || fit?.takesPin ? 'off' : 'auto';
}

/** Explains the assumptions, as a clause that follows "because". */
export function describeAssumptions({ pod }: AdmittedPod): string {
  const assumed = listAssumedInjectors(pod);
  if (assumed.length === 0) return 'its Namespace may turn injection on';
  const causeOf = (name: string): string => {
    const path = pod.containers.find(({ injection }) => injection?.by === name)?.path ?? [];
    return path.at(-3) === 'metadata' ? String(path.at(-1)) : name;
  };
  return `${assumed.map(causeOf).join(' and ')} ${assumed.length === 1 ? 'adds' : 'add'} containers whose resources are assumed until the setting injectors states them`;
}
