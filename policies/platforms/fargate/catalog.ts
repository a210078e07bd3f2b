import { MIB, type Quantity } from '../../kubernetes/quantity';
import { buildCatalog, range, type Catalog } from '../catalog';

/** The memory that Fargate adds to each pod for the kubelet and other node components. */
export const OVERHEAD: Quantity = 256n * MIB;

/**
 * The sizes come from the Amazon EKS user guide, page fargate-pod-configuration.html. They are spelt as in the
 * annotation CapacityProvisioned.
 */
export function buildFargateCatalog(): Catalog {
  return buildCatalog(
    [
      { cpu: 0.25, memoryGiB: [0.5, 1, 2] },
      { cpu: 0.5, memoryGiB: range(1, 4, 1) },
      { cpu: 1, memoryGiB: range(2, 8, 1) },
      { cpu: 2, memoryGiB: range(4, 16, 1) },
      { cpu: 4, memoryGiB: range(8, 30, 1) },
      { cpu: 8, memoryGiB: range(16, 60, 4) },
      { cpu: 16, memoryGiB: range(32, 120, 8) },
    ],
    ({ cpu, memoryGiB }) => `${cpu}vCPU ${memoryGiB}GB`,
  );
}
