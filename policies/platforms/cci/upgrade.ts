import type { Amounts } from '../../kubernetes/quantity';
import { covers, firstWithCpu, type Catalog, type Flavor } from './catalog';

/** CCI upgrades past this many vCPUs only with the opt-in. */
export const GATE_CPU = 32;

export type Upgrade =
  | { readonly outcome: 'exact' | 'upgraded'; readonly flavor: Flavor }
  | { readonly outcome: 'gated'; readonly flavor: null; readonly withOptIn: Flavor }
  | { readonly outcome: 'beyond'; readonly flavor: null };

/** What CCI does with the need of a pod that has no pin. */
export function upgrade(need: Amounts, catalog: Catalog, hasOptIn: boolean): Upgrade {
  for (let index = firstWithCpu(catalog, need.cpu); index < catalog.length; index++) {
    const flavor = catalog[index];
    if (flavor === undefined || flavor.amounts.memory < need.memory) continue;
    if (covers(need, flavor.amounts)) return { outcome: 'exact', flavor };
    if (!flavor.isUpgradeTarget) continue;
    if (flavor.cpu > GATE_CPU && !hasOptIn) return { outcome: 'gated', flavor: null, withOptIn: flavor };
    return { outcome: 'upgraded', flavor };
  }
  return { outcome: 'beyond', flavor: null };
}
