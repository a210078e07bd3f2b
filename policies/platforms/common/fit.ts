import type { Fit, Upgrade } from '../fit';
import { pinnedFlavor, type Pin } from '../pin';

export interface Circumstances {
  readonly pin?: Pin;
  /** podfit wrote the pin. */
  readonly isOwnPin?: boolean;
  /** The platform refuses the pod for something other than its size. */
  readonly isBarred: boolean;
}

/** A pin replaces the upgrade. podfit's own never rescues a pod that would be refused without it. */
export function fitFrom(upgrade: Upgrade, { pin, isOwnPin, isBarred }: Circumstances): Fit {
  const userPin = isOwnPin ? undefined : pin;
  const intended = userPin ? pinnedFlavor(userPin) : upgrade.flavor;
  let refusal: Fit['refusal'];
  if (!userPin && upgrade.flavor === null) refusal = 'beyond';
  else if (pin && pinnedFlavor(pin) === null) refusal = 'pin';
  const granted = refusal || isBarred ? null : (pin?.flavor ?? intended);
  return { upgrade, takesPin: false, pin, userPin, intended, granted, refusal };
}
