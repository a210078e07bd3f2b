import type { Amounts } from '../../kubernetes/quantity';
import type { Catalog } from '../catalog';
import { roundUpToFlavor, type Upgrade } from '../fit';

/** CCI rounds a pod up past this many vCPUs only if it has the opt-in annotation. */
export const GATE_CPU = 32;

/** Rounds up the need of a pod that has no pin, as CCI does. */
export function roundUpOnCci(need: Amounts, catalog: Catalog, hasOptIn: boolean): Upgrade {
  const rounded = roundUpToFlavor(catalog, need);
  const isGated = rounded.outcome === 'upgraded' && rounded.flavor.cpu > GATE_CPU && !hasOptIn;
  return isGated ? { outcome: 'gated', flavor: null, withOptIn: rounded.flavor } : rounded;
}
