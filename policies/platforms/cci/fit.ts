import type { Container } from '../../kubernetes/pod';
import type { Catalog } from '../catalog';
import type { Fit } from '../fit';
import { statesAny, type Need } from '../need';
import { pinnedFlavor } from '../pin';
import type { Markers } from './markers';
import { needOf } from './need';
import { judgePin } from './pin';
import { upgrade } from './upgrade';

/**
 * Decides which flavor CCI gives a pod, or why it refuses it. CCI does not document reading pod-level resources, so a
 * flavor that depends on them needs a pin.
 */
export function fitOf(need: Need, containers: readonly Container[], markers: Markers, catalog: Catalog): Fit {
  const unpinned = upgrade(need, catalog, markers.hasOptIn);
  const usesPodLevel = need.terms.cpu.kind === 'pod-level' || need.terms.memory.kind === 'pod-level';
  const byContainers = usesPodLevel ? needOf(containers, undefined, markers.reservesMemory) : need;
  const isSeen = statesAny(byContainers);
  const takesPin =
    usesPodLevel && (!isSeen || upgrade(byContainers, catalog, markers.hasOptIn).flavor !== unpinned.flavor);

  const pin = markers.pin === undefined ? undefined : judgePin(markers.pin, need, catalog);
  const userPin = markers.pin === markers.pinned ? undefined : pin;
  const intended = userPin ? pinnedFlavor(userPin) : statesAny(need) ? unpinned.flavor : null;

  let refusal: Fit['refusal'];
  // A pin that podfit wrote never saves a pod that would be refused without it, except for pod-level resources.
  if (!userPin && !statesAny(need)) refusal = 'no-resources';
  else if (!userPin && unpinned.flavor === null) refusal = unpinned.outcome;
  else if (pin) refusal = pinnedFlavor(pin) === null ? 'pin' : undefined;
  else if (!isSeen) refusal = 'no-resources';
  const granted = refusal ? null : (pin?.flavor ?? intended);
  return { upgrade: unpinned, takesPin, pin, userPin, intended, granted, refusal };
}
