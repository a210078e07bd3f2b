import { perResource } from '../../kubernetes/quantity';
import { aggregate } from '../../kubernetes/requests';
import { covers, type Flavor } from '../catalog';
import { describeStalePin } from '../fit';
import { PINNED } from '../pin';
import type { Fitted } from '../platform';
import type { CciPlacement } from './input';
import { PIN, SIZE } from './keys';

/** Returns the values that podfit's annotations should have, or undefined if podfit leaves the pod unchanged. */
export function planCciAnnotations(placement: Fitted<CciPlacement>): Record<string, string | undefined> | undefined {
  const { userPin, intended, takesPin, upgrade } = placement.fit;
  if (userPin !== undefined || intended === null) return undefined;
  const size = upgrade.outcome === 'exact' && !takesPin ? undefined : intended.pin;
  const pins = takesPin || (placement.apply === 'pin' && findPinRisk(placement, intended) === undefined);
  const pin = pins ? size : undefined;
  return { [SIZE]: size, [PIN]: pin, [PINNED]: pin };
}

/** Returns the reason why a pin to this flavor might get the pod refused, if the manifest shows one. */
function findPinRisk({ input: { annotations }, pod }: Fitted<CciPlacement>, flavor: Flavor): string | undefined {
  if (annotations.reservesMemory) return 'CCI does not document how memory-reservation combines with a pin';
  const limits = perResource((resource) => aggregate(pod.containers, 'limits', resource));
  return covers(flavor.amounts, limits) ? undefined : 'the summed limits are above the flavor';
}

/** Returns a sentence for the report if the pod has an outdated pin, or lacks one that the user would expect. */
export function describePinCaveat(placement: Fitted<CciPlacement>): string | undefined {
  const { pin, userPin, takesPin, granted, intended, upgrade } = placement.fit;
  if (userPin !== undefined || granted === null || intended === null) return undefined;
  if (granted !== intended) return describeStalePin(placement.fit);
  if (pin !== undefined) return undefined;
  if (takesPin)
    return 'That rests on pod-level resources, which CCI does not document reading: only a pin makes it hold.';
  const wantsPin = placement.apply === 'pin' && upgrade.outcome === 'upgraded';
  const risk = wantsPin ? findPinRisk(placement, intended) : undefined;
  return risk && `It is not pinned, because ${risk}.`;
}
