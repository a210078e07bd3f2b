import { buildCatalog, range, type Catalog, type CatalogRow, type FlavorSize } from '../catalog';

export type Rounding = 'documented' | 'table';

/** The sizes come from the CCI 2.0 user guide, page cci_01_0058. */
export const CCI_ROWS: readonly CatalogRow[] = [
  { cpu: 0.25, memoryGiB: [0.5, 1, 2] },
  { cpu: 0.5, memoryGiB: [0.5, 1, 2, 3, 4] },
  { cpu: 1, memoryGiB: range(1, 8, 1) },
  // The guide lists 2 and 3 GiB for 2 vCPU, but all of its examples that round up into this row get 4 GiB.
  { cpu: 2, memoryGiB: range(2, 16, 1), upgradeFromGiB: 4 },
  { cpu: 4, memoryGiB: range(4, 32, 1) },
  { cpu: 8, memoryGiB: range(8, 64, 4) },
  { cpu: 16, memoryGiB: range(16, 128, 8) },
  { cpu: 32, memoryGiB: [32, 64, 128, 256] },
  { cpu: 48, memoryGiB: [96, 192, 384] },
  { cpu: 64, memoryGiB: [128, 256, 512] },
];

/** Uses more decimals than CCI does only if a size of a custom catalog needs them. */
function withDecimals(value: number, decimals: number): string {
  return Number(value.toFixed(decimals)) === value ? value.toFixed(decimals) : String(value);
}

function formatPin({ cpu, memoryGiB }: FlavorSize): string {
  return `${withDecimals(cpu, 2)}_${withDecimals(memoryGiB, 1)}`;
}

export function buildCciCatalog(rows: readonly CatalogRow[], rounding: Rounding): Catalog {
  return buildCatalog(rounding === 'table' ? rows.map(({ cpu, memoryGiB }) => ({ cpu, memoryGiB })) : rows, formatPin);
}
