import { MIB, type Quantity } from '../../kubernetes/quantity';
import { buildCatalog, steps, type Catalog } from '../catalog';

/** The memory that Fargate adds to each pod for the kubelet and other node components. */
export const OVERHEAD: Quantity = 256n * MIB;

/**
 * The sizes come from the Amazon EKS user guide, page fargate-pod-configuration.html. They are spelt as in the
 * annotation CapacityProvisioned.
 */
export function fargateCatalog(): Catalog {
  return buildCatalog(
    [
      { cpu: 0.25, memoryGiB: [0.5, 1, 2] },
      { cpu: 0.5, memoryGiB: steps(1, 4, 1) },
      { cpu: 1, memoryGiB: steps(2, 8, 1) },
      { cpu: 2, memoryGiB: steps(4, 16, 1) },
      { cpu: 4, memoryGiB: steps(8, 30, 1) },
      { cpu: 8, memoryGiB: steps(16, 60, 4) },
      { cpu: 16, memoryGiB: steps(32, 120, 8) },
    ],
    ({ cpu, memoryGiB }) => `${cpu}vCPU ${memoryGiB}GB`,
  );
}
