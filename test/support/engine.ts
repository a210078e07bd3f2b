import { planAllFlavorEdits, buildReport, createSizer } from '../../policies';
import { findEffectiveCap } from '../../policies/rules/cap';
import { createInventory } from '../../policies/workloads/inventory';

/** Of the first workload among the objects. */
export function getSizing(objects, config) {
  const inventory = createInventory(objects, config);
  return createSizer(inventory, config)(inventory.workloads[0]);
}

/** What one rule says, before its ways out are vetted. */
export function checkWith(rule, sizing, config) {
  return rule.check(sizing, findEffectiveCap(sizing.workload, config), config);
}

export const editsOn = (objects, config) => planAllFlavorEdits(createInventory(objects, config), config);

export function findingsOn(objects, config, host = {}) {
  return buildReport(createInventory(objects, config), config, host).workloads.flatMap(({ findings }) => findings);
}

/** What a host finds that writes the flavors. */
export const findingsOnceApplied = (objects, config) => findingsOn(objects, config, { applies: () => true });
