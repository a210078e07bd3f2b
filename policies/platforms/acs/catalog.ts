import { buildAlibabaCatalog, buildRatioRows } from '../alibaba/sizes';
import { range, type Catalog } from '../catalog';
import type { Ceiling } from '../ceiling';

/** A larger pod needs a support ticket. */
export const WITHOUT_TICKET: Ceiling = { cpu: 16, memoryGiB: 128 };

/** The sizes come from the Container Compute Service user guide, page acs-pod-instance-overview. */
export function buildAcsCatalog(): Catalog {
  return buildAlibabaCatalog([
    { cpu: 0.25, memoryGiB: [0.5, 1, 2] },
    ...range(0.5, 16, 0.5).map((cpu) => ({ cpu, memoryGiB: range(Math.ceil(cpu), 8 * cpu, 1) })),
    ...buildRatioRows(24, 32, 48, 64),
  ]);
}
