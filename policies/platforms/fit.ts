import type { Amounts } from '../kubernetes/quantity';
import { covers, findFirstIndexWithCpu, type Catalog, type Flavor } from './catalog';
import { describeFlavor } from './describe';
import type { Pin } from './pin';

/** The result of rounding up a need when there is no pin. A `gated` need gets a flavor only if the pod opts in. */
export type Upgrade =
  | { readonly outcome: 'exact' | 'upgraded'; readonly flavor: Flavor }
  | { readonly outcome: 'gated'; readonly flavor: null; readonly withOptIn: Flavor }
  | { readonly outcome: 'beyond'; readonly flavor: null };

/** The flavor that a pod gets for its need and its pin, or the reason why it gets none. */
export interface Fit {
  readonly upgrade: Upgrade;
  /** Whether the platform would reach the flavor only with a pin. */
  readonly takesPin: boolean;
  readonly pin: Pin | undefined;
  /** The pin, unless podfit wrote it. */
  readonly userPin: Pin | undefined;
  /**
   * The flavor of the user's pin, or else of the upgrade. Warnings use it, so that podfit's own pin hides none of them.
   */
  readonly intended: Flavor | null;
  /**
   * The flavor that the pod gets as it is. If both this and `refusal` are empty, it is refused for something other than
   * its size.
   */
  readonly granted: Flavor | null;
  readonly refusal: 'no-resources' | 'pin' | 'gated' | 'beyond' | undefined;
  /** Sentences that explain how the need becomes the flavor, on a platform that does not round up to a listed size. */
  readonly steps?: readonly string[];
}

export function describeStalePin({ userPin, granted, intended }: Fit): string | undefined {
  if (userPin !== undefined || granted === null || intended === null || granted === intended) return undefined;
  return `A pin that podfit wrote for earlier resources still holds it at ${describeFlavor(granted)}.`;
}

/** Finds the flavor that equals the need, or else the first one that the need can be rounded up to. */
export function roundUpToFlavor(catalog: Catalog, need: Amounts): Upgrade {
  for (let index = findFirstIndexWithCpu(catalog, need.cpu); index < catalog.length; index++) {
    const flavor = catalog[index];
    if (flavor === undefined || flavor.amounts.memory < need.memory) continue;
    if (covers(need, flavor.amounts)) return { outcome: 'exact', flavor };
    if (flavor.isUpgradeTarget) return { outcome: 'upgraded', flavor };
  }
  return { outcome: 'beyond', flavor: null };
}
