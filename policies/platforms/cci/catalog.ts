import { quantityOf, RESOURCES, type Amounts, type Quantity, type Resource } from '../../kubernetes/quantity';

export interface CatalogRow {
  readonly cpu: number;
  readonly memoryGiB: readonly number[];
  /** Smaller sizes in the row go only to an exact need or a pin. `rounding: table` ignores this. */
  readonly upgradeFromGiB?: number;
}

export interface Flavor {
  readonly cpu: number;
  readonly memoryGiB: number;
  readonly amounts: Amounts;
  /** As a pin names it: `2.00_4.0`. */
  readonly pin: string;
  /** Whether a need can be rounded up to it. */
  readonly isUpgradeTarget: boolean;
}

/** Lowest vCPU first, then lowest memory: the order in which CCI upgrades. */
export type Catalog = readonly Flavor[];

export type Rounding = 'documented' | 'table';

function steps(first: number, last: number, step: number): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);
}

/** From the CCI 2.0 user guide, page cci_01_0058. */
export const CCI_ROWS: readonly CatalogRow[] = [
  { cpu: 0.25, memoryGiB: [0.5, 1, 2] },
  { cpu: 0.5, memoryGiB: [0.5, 1, 2, 3, 4] },
  { cpu: 1, memoryGiB: steps(1, 8, 1) },
  // The guide lists 2/2 and 2/3, yet all its examples that upgrade into this row land on 2/4.
  { cpu: 2, memoryGiB: steps(2, 16, 1), upgradeFromGiB: 4 },
  { cpu: 4, memoryGiB: steps(4, 32, 1) },
  { cpu: 8, memoryGiB: steps(8, 64, 4) },
  { cpu: 16, memoryGiB: steps(16, 128, 8) },
  { cpu: 32, memoryGiB: [32, 64, 128, 256] },
  { cpu: 48, memoryGiB: [96, 192, 384] },
  { cpu: 64, memoryGiB: [128, 256, 512] },
];

/** More decimals than the vendor writes only where a custom catalog needs them. */
function withDecimals(figure: number, decimals: number): string {
  return Number(figure.toFixed(decimals)) === figure ? figure.toFixed(decimals) : String(figure);
}

export function buildCatalog(rows: readonly CatalogRow[], rounding: Rounding): Catalog {
  return rows
    .flatMap(({ cpu, memoryGiB: sizes, upgradeFromGiB = 0 }) =>
      sizes.map((memoryGiB) => ({
        cpu,
        memoryGiB,
        amounts: { cpu: quantityOf(cpu, 'cpu'), memory: quantityOf(memoryGiB, 'memory') },
        pin: `${withDecimals(cpu, 2)}_${withDecimals(memoryGiB, 1)}`,
        isUpgradeTarget: rounding === 'table' || memoryGiB >= upgradeFromGiB,
      })),
    )
    .sort((a, b) => a.cpu - b.cpu || a.memoryGiB - b.memoryGiB);
}

export function covers(offer: Amounts, need: Amounts): boolean {
  return offer.cpu >= need.cpu && offer.memory >= need.memory;
}

/** The index of the first flavor with that much CPU. Searches for a need can start there. */
export function firstWithCpu(catalog: Catalog, cpu: Quantity): number {
  let low = 0;
  for (let high = catalog.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((catalog[middle]?.amounts.cpu ?? cpu) < cpu) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first flavor that a pin could name for this need. */
export function smallestCovering(catalog: Catalog, need: Amounts): Flavor | undefined {
  return catalog.find(({ amounts }) => covers(amounts, need));
}

/** The resources in which a need that fits none of the flavors is too large for all of them, or else both. */
export function excessOver(flavors: readonly Flavor[], need: Amounts): [Resource, ...Resource[]] {
  const [first, ...rest] = RESOURCES.filter((resource) =>
    flavors.every(({ amounts }) => amounts[resource] < need[resource]),
  );
  return first === undefined ? ['cpu', 'memory'] : [first, ...rest];
}
