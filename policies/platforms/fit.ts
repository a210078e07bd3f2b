import type { Amounts } from '../kubernetes/quantity';
import { covers, firstWithCpu, type Catalog, type Flavor } from './catalog';
import { describeFlavor } from './describe';
import type { Pin } from './pin';

/** What a need comes to with no pin. A `gated` one has a flavor only if the pod opts in. */
export type Upgrade =
  | { readonly outcome: 'exact' | 'upgraded'; readonly flavor: Flavor }
  | { readonly outcome: 'gated'; readonly flavor: null; readonly withOptIn: Flavor }
  | { readonly outcome: 'beyond'; readonly flavor: null };

/** How a need and a pin meet a platform's sizes. */
export interface Fit {
  readonly upgrade: Upgrade;
  /** The platform would not reach that flavor by itself. */
  readonly takesPin: boolean;
  readonly pin: Pin | undefined;
  /** The pin, unless podfit wrote it. */
  readonly userPin: Pin | undefined;
  /** The flavor by the user's pin or else the upgrade. Warnings use it, so podfit's own pin hides none. */
  readonly intended: Flavor | null;
  /** The flavor for the pod as it stands, or the cause of its refusal. With neither, the cause is not its size. */
  readonly granted: Flavor | null;
  readonly refusal: 'no-resources' | 'pin' | 'gated' | 'beyond' | undefined;
  /** How the need comes to the flavor, in sentences, where that is no rounding up to a listed size. */
  readonly steps?: readonly string[];
}

export function describeStalePin({ userPin, granted, intended }: Fit): string | undefined {
  if (userPin !== undefined || granted === null || intended === null || granted === intended) return undefined;
  return `A pin that podfit wrote for earlier resources still holds it at ${describeFlavor(granted)}.`;
}

/** The flavor that equals the need, or else the first that it can be rounded up to. */
export function roundUpTo(catalog: Catalog, need: Amounts): Upgrade {
  for (let index = firstWithCpu(catalog, need.cpu); index < catalog.length; index++) {
    const flavor = catalog[index];
    if (flavor === undefined || flavor.amounts.memory < need.memory) continue;
    if (covers(need, flavor.amounts)) return { outcome: 'exact', flavor };
    if (flavor.isUpgradeTarget) return { outcome: 'upgraded', flavor };
  }
  return { outcome: 'beyond', flavor: null };
}
