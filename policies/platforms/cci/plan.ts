import { perResource } from '../../kubernetes/quantity';
import { aggregate } from '../../kubernetes/requests';
import { covers, type Flavor } from '../catalog';
import { describeStalePin } from '../fit';
import { PINNED } from '../pin';
import type { Fitted } from '../platform';
import type { OnCci } from './arrival';
import { PIN, SIZE } from './keys';

/** What podfit's annotations should be. Undefined where it leaves the pod alone. */
export function annotationsFor(placement: Fitted<OnCci>): Record<string, string | undefined> | undefined {
  const { userPin, intended, takesPin, upgrade } = placement.fit;
  if (userPin !== undefined || intended === null) return undefined;
  const size = upgrade.outcome === 'exact' && !takesPin ? undefined : intended.pin;
  const pins = takesPin || (placement.apply === 'pin' && riskOfPin(placement, intended) === undefined);
  const pin = pins ? size : undefined;
  return { [SIZE]: size, [PIN]: pin, [PINNED]: pin };
}

/** What in the manifest shows that a pin to this flavor might get the pod refused. */
function riskOfPin({ arrival: { markers }, pod }: Fitted<OnCci>, flavor: Flavor): string | undefined {
  const { mesh } = markers;
  const isSized = pod.containers.some(({ injection }) => injection && mesh?.includes(injection.by));
  if (mesh !== undefined && !isSized) return `${mesh} adds a container that the manifest does not show`;
  if (markers.reservesMemory) return 'CCI does not document how memory-reservation combines with a pin';
  const limits = perResource((resource) => aggregate(pod.containers, 'limits', resource));
  return covers(flavor.amounts, limits) ? undefined : 'the summed limits are above the flavor';
}

/** What the reader should know about the pin that the flavor has or lacks. */
export function pinCaveat(placement: Fitted<OnCci>): string | undefined {
  const { pin, userPin, takesPin, granted, intended, upgrade } = placement.fit;
  if (userPin !== undefined || granted === null || intended === null) return undefined;
  if (granted !== intended) return describeStalePin(placement.fit);
  if (pin !== undefined) return undefined;
  if (takesPin)
    return 'That rests on pod-level resources, which CCI does not document reading: only a pin makes it hold.';
  const wantsPin = placement.apply === 'pin' && upgrade.outcome === 'upgraded';
  const risk = wantsPin ? riskOfPin(placement, intended) : undefined;
  return risk && `It is not pinned, because ${risk}.`;
}
