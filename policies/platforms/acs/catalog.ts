import { catalogOf, ratioRows } from '../alibaba/sizes';
import { steps, type Catalog } from '../catalog';
import type { Ceiling } from '../ceiling';

/** A larger pod needs a support ticket. */
export const WITHOUT_TICKET: Ceiling = { cpu: 16, memoryGiB: 128 };

/** The sizes come from the Container Compute Service user guide, page acs-pod-instance-overview. */
export function acsCatalog(): Catalog {
  return catalogOf([
    { cpu: 0.25, memoryGiB: [0.5, 1, 2] },
    ...steps(0.5, 16, 0.5).map((cpu) => ({ cpu, memoryGiB: steps(Math.ceil(cpu), 8 * cpu, 1) })),
    ...ratioRows(24, 32, 48, 64),
  ]);
}
