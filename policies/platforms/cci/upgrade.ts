import type { Amounts } from '../../kubernetes/quantity';
import type { Catalog } from '../catalog';
import { roundUpTo, type Upgrade } from '../fit';

/** CCI upgrades past this many vCPUs only with the opt-in. */
export const GATE_CPU = 32;

/** What CCI does with the need of a pod that has no pin. */
export function upgrade(need: Amounts, catalog: Catalog, hasOptIn: boolean): Upgrade {
  const rounded = roundUpTo(catalog, need);
  const isGated = rounded.outcome === 'upgraded' && rounded.flavor.cpu > GATE_CPU && !hasOptIn;
  return isGated ? { outcome: 'gated', flavor: null, withOptIn: rounded.flavor } : rounded;
}
