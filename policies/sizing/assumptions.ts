import type { Admitted } from '../admission/admit';
import { assumedIn } from '../kubernetes/injected';
import type { Fit } from '../platforms/fit';
import type { Apply } from '../platforms/platform';

/** The pod may get other figures than it is sized with, and a pin that is then too small would get it refused. */
export function restsOnAssumptions(admitted: Admitted | null): admitted is Admitted {
  return admitted !== null && (admitted.remarks.doubt !== undefined || assumedIn(admitted.pod).length > 0);
}

/** What may be written on such a pod: anything but a pin. */
export function withoutPins(apply: Apply, fit: Fit | null): Apply {
  return apply === 'off' || fit?.takesPin ? 'off' : 'auto';
}

/** Follows "because". */
export function describeAssumptions({ pod }: Admitted): string {
  const assumed = assumedIn(pod);
  if (assumed.length === 0) return 'its Namespace may turn injection on';
  const causeOf = (name: string): string => {
    const path = pod.containers.find(({ injection }) => injection?.by === name)?.path ?? [];
    return path.at(-3) === 'metadata' ? String(path.at(-1)) : name;
  };
  return `${assumed.map(causeOf).join(' and ')} ${assumed.length === 1 ? 'adds' : 'add'} containers whose figures are assumed until the setting injectors states them`;
}
