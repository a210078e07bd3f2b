import {
  GIB,
  ONE,
  toQuantity,
  RESOURCES,
  type Amounts,
  type Quantity,
  type ResourceName,
} from '../kubernetes/quantity';

/** A size in vCPUs and GiB. */
export interface FlavorSize {
  readonly cpu: number;
  readonly memoryGiB: number;
}

export interface CatalogRow {
  readonly cpu: number;
  readonly memoryGiB: readonly number[];
  /**
   * A need is never rounded up to less memory than this in the row. Only an exact need or a pin gets the smaller sizes.
   * `rounding: table` ignores this field.
   */
  readonly upgradeFromGiB?: number;
}

/** A size that a platform bills. */
export interface Flavor extends FlavorSize {
  readonly amounts: Amounts;
  /** The value of a pin to this flavor. */
  readonly pin: string;
  /** Whether a need can be rounded up to it. */
  readonly isUpgradeTarget: boolean;
}

/** A platform's flavors, sorted by vCPU and then by memory. A need is rounded up in this order. */
export type Catalog = readonly Flavor[];

export function range(first: number, last: number, step: number): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);
}

export function buildCatalog(rows: readonly CatalogRow[], formatPin: (size: FlavorSize) => string): Catalog {
  return rows
    .flatMap(({ cpu, memoryGiB: sizes, upgradeFromGiB = 0 }) =>
      sizes.map((memoryGiB) => ({
        cpu,
        memoryGiB,
        amounts: { cpu: toQuantity(cpu, 'cpu'), memory: toQuantity(memoryGiB, 'memory') },
        pin: formatPin({ cpu, memoryGiB }),
        isUpgradeTarget: memoryGiB >= upgradeFromGiB,
      })),
    )
    .sort((a, b) => a.cpu - b.cpu || a.memoryGiB - b.memoryGiB);
}

export function toFlavorSize(flavor: FlavorSize | null): FlavorSize | null {
  return flavor && { cpu: flavor.cpu, memoryGiB: flavor.memoryGiB };
}

/** Builds a flavor for a size that no catalog lists. */
export function toFlavor({ cpu, memory }: Amounts): Flavor {
  const size = { cpu: Number(cpu) / Number(ONE), memoryGiB: Number(memory) / Number(GIB) };
  return { ...size, amounts: { cpu, memory }, pin: '', isUpgradeTarget: true };
}

export function isSameSize(a: FlavorSize | null, b: FlavorSize | null): boolean {
  return a !== null && a.cpu === b?.cpu && a.memoryGiB === b.memoryGiB;
}

export function covers(offer: Amounts, need: Amounts): boolean {
  return offer.cpu >= need.cpu && offer.memory >= need.memory;
}

/** Returns the index of the first flavor with at least this much CPU, by binary search. */
export function findFirstIndexWithCpu(catalog: Catalog, cpu: Quantity): number {
  let low = 0;
  for (let high = catalog.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((catalog[middle]?.amounts.cpu ?? cpu) < cpu) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Returns the first flavor that covers the need, even one that only a pin can reach. */
export function findSmallestCovering(catalog: Catalog, need: Amounts): Flavor | undefined {
  return catalog.find(({ amounts }) => covers(amounts, need));
}

/**
 * For a need that fits no flavor, returns the resources that exceed every flavor. If neither does alone, it returns
 * both.
 */
export function findExcessResources(flavors: readonly Flavor[], need: Amounts): [ResourceName, ...ResourceName[]] {
  const [first, ...rest] = RESOURCES.filter((resource) =>
    flavors.every(({ amounts }) => amounts[resource] < need[resource]),
  );
  return first === undefined ? ['cpu', 'memory'] : [first, ...rest];
}

/** Whether `smaller` has at least a quarter less CPU or memory. */
export function savesQuarter(smaller: Flavor, flavor: Flavor): boolean {
  return smaller.cpu * 4 <= flavor.cpu * 3 || smaller.memoryGiB * 4 <= flavor.memoryGiB * 3;
}
