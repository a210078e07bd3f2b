import { GIB, ONE, parseQuantity, type Amounts } from '../../kubernetes/quantity';
import { buildCatalog, smallestCovering, type Catalog, type CatalogRow } from '../catalog';
import { roundUpTo, type Upgrade } from '../fit';
import { statesAny, type Need } from '../need';
import type { Pin } from '../pin';

/** The size of a pod that sets no requests or limits. */
const DEFAULT_SIZE: Amounts = { cpu: 2n * ONE, memory: 4n * GIB };

const PIN_FORM = /^(\d+(?:\.\d+)?)-(\d+(?:\.\d+)?Gi)$/;

export function catalogOf(rows: readonly CatalogRow[]): Catalog {
  return buildCatalog(rows, ({ cpu, memoryGiB }) => `${cpu}-${memoryGiB}Gi`);
}

/** Builds rows that offer 1, 2, 4 and 8 GiB for each vCPU. */
export function ratioRows(...cpus: number[]): CatalogRow[] {
  return cpus.map((cpu) => ({ cpu, memoryGiB: [1, 2, 4, 8].map((ratio) => cpu * ratio) }));
}

export function upgradeOf(need: Need, catalog: Catalog): Upgrade {
  const flavor = statesAny(need) ? undefined : smallestCovering(catalog, DEFAULT_SIZE);
  return flavor ? { outcome: 'upgraded', flavor } : roundUpTo(catalog, need);
}

/** Parses a pin such as `2-4Gi`. */
export function amountsIn(pin: string): Amounts | undefined {
  const [cpu, memory] = (PIN_FORM.exec(pin) ?? []).slice(1).map(parseQuantity);
  return typeof cpu === 'bigint' && typeof memory === 'bigint' && cpu * memory > 0n ? { cpu, memory } : undefined;
}

/**
 * A pin to a size that is not listed is rounded up. `isEnough` says whether the platform accepts the size as written.
 */
export function judgePin(text: string, catalog: Catalog, holds: (amounts: Amounts) => boolean): Pin {
  const amounts = amountsIn(text);
  if (amounts === undefined) return { text, verdict: 'malformed', flavor: null };
  const flavor = smallestCovering(catalog, amounts);
  if (flavor === undefined) return { text, verdict: 'unlisted', flavor: null };
  return { text, verdict: holds(amounts) ? 'holds' : 'too-small', flavor };
}
