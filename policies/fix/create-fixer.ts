import { getValueAt, type JsonObject } from '../util/json';
import { createSkipReasonFinder } from '../rules/skip-reasons';
import { createSizer, type SizerOptions } from '../sizing/sizer';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { findWorkloadRelations } from '../workloads/relations';
import { planFix, planFlavorFix, type FixContext } from './plan-fix';
import type { WorkloadFix } from './workload-fix';

/**
 * Returns a function that plans the fix of one workload of the inventory: the suggestions of the given rules, and the
 * flavor. `document` is the parsed document that holds the workload. It is not needed when there are no rules.
 */
export function createFixer(
  inventory: Inventory,
  options: FixContext['options'] & SizerOptions,
  ruleIds: readonly string[],
): (item: PlacedWorkload, document: unknown) => WorkloadFix {
  const getSizing = createSizer(inventory, options);
  if (ruleIds.length === 0) return (item) => planFlavorFix(item, getSizing(item));
  const relations = findWorkloadRelations(inventory);
  const context = { ruleIds, options, getSizing, findSkipReason: createSkipReasonFinder(relations, getSizing) };
  return (item, document) => {
    const autoscaler = relations.autoscalers.get(item);
    const own = autoscaler ? { ...context, options: { ...options, autoscaler } } : context;
    return planFix(item, getValueAt(document, item.root) as JsonObject, own);
  };
}
