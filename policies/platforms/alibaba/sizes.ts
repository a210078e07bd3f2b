import { GIB, ONE, parseQuantity, type Amounts } from '../../kubernetes/quantity';
import { buildCatalog, findSmallestCovering, type Catalog, type CatalogRow } from '../catalog';
import { roundUpToFlavor, type Upgrade } from '../fit';
import { setsAnyResource, type Need } from '../need';
import type { Pin } from '../pin';

/** The size of a pod that sets no requests or limits. */
const DEFAULT_SIZE: Amounts = { cpu: 2n * ONE, memory: 4n * GIB };

const PIN_PATTERN = /^(\d+(?:\.\d+)?)-(\d+(?:\.\d+)?Gi)$/;

export function buildAlibabaCatalog(rows: readonly CatalogRow[]): Catalog {
  return buildCatalog(rows, ({ cpu, memoryGiB }) => `${cpu}-${memoryGiB}Gi`);
}

/** Builds rows that offer 1, 2, 4 and 8 GiB for each vCPU. */
export function buildRatioRows(...cpus: number[]): CatalogRow[] {
  return cpus.map((cpu) => ({ cpu, memoryGiB: [1, 2, 4, 8].map((ratio) => cpu * ratio) }));
}

export function roundUpOrDefault(need: Need, catalog: Catalog): Upgrade {
  const flavor = setsAnyResource(need) ? undefined : findSmallestCovering(catalog, DEFAULT_SIZE);
  return flavor ? { outcome: 'upgraded', flavor } : roundUpToFlavor(catalog, need);
}

/** Parses a pin such as `2-4Gi`. */
export function parseAlibabaPin(pin: string): Amounts | undefined {
  const [cpu, memory] = (PIN_PATTERN.exec(pin) ?? []).slice(1).map(parseQuantity);
  return typeof cpu === 'bigint' && typeof memory === 'bigint' && cpu * memory > 0n ? { cpu, memory } : undefined;
}

/**
 * A pin to a size that is not listed is rounded up. `isEnough` says whether the platform accepts the size as written.
 */
export function validateAlibabaPin(text: string, catalog: Catalog, isEnough: (amounts: Amounts) => boolean): Pin {
  const amounts = parseAlibabaPin(text);
  if (amounts === undefined) return { text, verdict: 'malformed', flavor: null };
  const flavor = findSmallestCovering(catalog, amounts);
  if (flavor === undefined) return { text, verdict: 'unlisted', flavor: null };
  return { text, verdict: isEnough(amounts) ? 'holds' : 'too-small', flavor };
}
