import type { Container } from '../../kubernetes/pod';
import type { Catalog } from '../catalog';
import type { Fit } from '../fit';
import { setsAnyResource, type Need } from '../need';
import { getPinnedFlavor } from '../pin';
import type { CciAnnotations } from './annotations';
import { computeCciNeed } from './need';
import { validateCciPin } from './pin';
import { roundUpOnCci } from './upgrade';

/**
 * Decides which flavor CCI gives a pod, or why it refuses it. CCI does not document reading pod-level resources, so a
 * flavor that depends on them needs a pin.
 */
export function fitCciNeed(
  need: Need,
  containers: readonly Container[],
  annotations: CciAnnotations,
  catalog: Catalog,
): Fit {
  const unpinned = roundUpOnCci(need, catalog, annotations.hasOptIn);
  const usesPodLevel = need.terms.cpu.kind === 'pod-level' || need.terms.memory.kind === 'pod-level';
  const byContainers = usesPodLevel ? computeCciNeed(containers, undefined, annotations.reservesMemory) : need;
  const isSeen = setsAnyResource(byContainers);
  const takesPin =
    usesPodLevel && (!isSeen || roundUpOnCci(byContainers, catalog, annotations.hasOptIn).flavor !== unpinned.flavor);

  const pin = annotations.pin === undefined ? undefined : validateCciPin(annotations.pin, need, catalog);
  const userPin = annotations.pin === annotations.pinned ? undefined : pin;
  const intended = userPin ? getPinnedFlavor(userPin) : setsAnyResource(need) ? unpinned.flavor : null;

  let refusal: Fit['refusal'];
  // A pin that podfit wrote never saves a pod that would be refused without it, except for pod-level resources.
  if (!userPin && !setsAnyResource(need)) refusal = 'no-resources';
  else if (!userPin && unpinned.flavor === null) refusal = unpinned.outcome;
  else if (pin) refusal = getPinnedFlavor(pin) === null ? 'pin' : undefined;
  else if (!isSeen) refusal = 'no-resources';
  const granted = refusal ? null : (pin?.flavor ?? intended);
  return { upgrade: unpinned, takesPin, pin, userPin, intended, granted, refusal };
}
