import { editsIn, reportOn, sizerFor } from '../../policies';
import { bindingCap } from '../../policies/rules/cap';
import { inventoryOf } from '../../policies/workloads/inventory';

/** Of the first workload among the objects. */
export function sizingOf(objects, config) {
  const inventory = inventoryOf(objects, config);
  return sizerFor(inventory, config)(inventory.workloads[0]);
}

/** What one rule says, before its ways out are vetted. */
export function checkWith(rule, sizing, config) {
  return rule.check(sizing, bindingCap(sizing.workload, config), config);
}

export const editsOn = (objects, config) => editsIn(inventoryOf(objects, config), config);

export function findingsOn(objects, config, host = {}) {
  return reportOn(inventoryOf(objects, config), config, host).workloads.flatMap(({ findings }) => findings);
}

/** What a host finds that writes the flavors. */
export const findingsOnceApplied = (objects, config) => findingsOn(objects, config, { applies: () => true });
