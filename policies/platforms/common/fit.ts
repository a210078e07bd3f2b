import type { Fit, Upgrade } from '../fit';
import { pinnedFlavor, type Pin } from '../pin';

export interface Circumstances {
  readonly pin?: Pin;
  /** Whether podfit wrote the pin. */
  readonly isOwnPin?: boolean;
  /** Whether the platform refuses the pod for a reason other than its size. */
  readonly isBarred: boolean;
}

/**
 * Combines the rounded-up need with the pin, which overrides it. A pin that podfit wrote never saves a pod that would
 * be refused without it.
 */
export function fitFrom(upgrade: Upgrade, { pin, isOwnPin, isBarred }: Circumstances): Fit {
  const userPin = isOwnPin ? undefined : pin;
  const intended = userPin ? pinnedFlavor(userPin) : upgrade.flavor;
  let refusal: Fit['refusal'];
  if (!userPin && upgrade.flavor === null) refusal = 'beyond';
  else if (pin && pinnedFlavor(pin) === null) refusal = 'pin';
  const granted = refusal || isBarred ? null : (pin?.flavor ?? intended);
  return { upgrade, takesPin: false, pin, userPin, intended, granted, refusal };
}
