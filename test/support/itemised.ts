import { buildDetailedReport } from '../../packs/scan/detailed-report';
import { configure, buildReport } from '../../policies';
import { createInventory } from '../../policies/workloads/inventory';

/** The report on some objects, with its savings and the basis of its rows. */
export function itemised(objects, settings?) {
  const config = configure(settings);
  const inventory = createInventory(objects, config);
  return buildDetailedReport(buildReport(inventory, config), [{ inventory }], config);
}
