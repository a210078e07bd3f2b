import { itemise } from '../../packs/scan/itemise';
import { configure, reportOn } from '../../policies';
import { inventoryOf } from '../../policies/workloads/inventory';

/** The report on some objects, with its savings and the basis of its rows. */
export function itemised(objects, settings?) {
  const config = configure(settings);
  const inventory = inventoryOf(objects, config);
  return itemise(reportOn(inventory, config), [{ inventory }], config);
}
