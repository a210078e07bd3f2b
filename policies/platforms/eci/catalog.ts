import { buildAlibabaCatalog, buildRatioRows } from '../alibaba/sizes';
import { range, type Catalog, type CatalogRow } from '../catalog';

// The sizes come from the Elastic Container Instance user guide, page
// specify-the-number-of-vcpus-and-memory-size-to-create-a-pod-1.

const IN_EVERY_REGION: readonly CatalogRow[] = [
  { cpu: 0.25, memoryGiB: [0.5, 1] },
  { cpu: 0.5, memoryGiB: [1, 2] },
  { cpu: 1, memoryGiB: [2, 4, 8] },
  ...buildRatioRows(12, 16, 24, 32),
  { cpu: 52, memoryGiB: [96, 192, 384] },
  { cpu: 64, memoryGiB: [128, 256, 512] },
];

const COMMON: readonly CatalogRow[] = [
  { cpu: 2, memoryGiB: [1, 2, 4, 8, 16] },
  { cpu: 4, memoryGiB: [2, 4, 8, 16, 32] },
  { cpu: 8, memoryGiB: [4, 8, 16, 32, 64] },
];

const REGIONAL: readonly CatalogRow[] = [
  { cpu: 2, memoryGiB: [1, ...range(2, 16, 2)] },
  { cpu: 4, memoryGiB: range(2, 32, 2) },
  { cpu: 6, memoryGiB: range(6, 48, 2) },
  { cpu: 8, memoryGiB: [4, ...range(8, 64, 2)] },
];

export function buildEciCatalog(hasRegionalSizes: boolean): Catalog {
  return buildAlibabaCatalog([...IN_EVERY_REGION, ...(hasRegionalSizes ? REGIONAL : COMMON)]);
}
