import type { Fit, Upgrade } from '../fit';
import { getPinnedFlavor, type Pin } from '../pin';

export interface FitOptions {
  readonly pin?: Pin;
  /** Whether podfit wrote the pin. */
  readonly isOwnPin?: boolean;
  /** Whether the platform refuses the pod for a reason other than its size. */
  readonly isRefused?: boolean;
}

/**
 * Combines the rounded-up need with the pin, which overrides it. A pin that podfit wrote never saves a pod that would
 * be refused without it.
 */
export function buildFit(upgrade: Upgrade, { pin, isOwnPin, isRefused }: FitOptions = {}): Fit {
  const userPin = isOwnPin ? undefined : pin;
  const intended = userPin ? getPinnedFlavor(userPin) : upgrade.flavor;
  let refusal: Fit['refusal'];
  if (!userPin && upgrade.flavor === null) refusal = 'beyond';
  else if (pin && getPinnedFlavor(pin) === null) refusal = 'pin';
  const granted = refusal || isRefused ? null : (pin?.flavor ?? intended);
  return { upgrade, takesPin: false, pin, userPin, intended, granted, refusal };
}
