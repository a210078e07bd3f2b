import { valueAt, type JsonObject } from '../util/json';
import { obstaclesAmong } from '../rules/obstacles';
import { sizerFor, type SizerOptions } from '../sizing/sizer';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { tiesIn } from '../workloads/ties';
import { planFix, planFlavorFix, type FixContext } from './plan-fix';
import type { WorkloadFix } from './workload-fix';

/**
 * Returns a function that plans the fix of one workload of the inventory: the suggestions of the given rules, and the
 * flavor. `document` is the parsed document that holds the workload. It is not needed when there are no rules.
 */
export function menderFor(
  inventory: Inventory,
  options: FixContext['options'] & SizerOptions,
  ruleIds: readonly string[],
): (item: PlacedWorkload, document: unknown) => WorkloadFix {
  const sizingOf = sizerFor(inventory, options);
  if (ruleIds.length === 0) return (item) => planFlavorFix(item, sizingOf(item));
  const context = { ruleIds, options, sizingOf, findSkipReason: obstaclesAmong(tiesIn(inventory), sizingOf) };
  return (item, document) => planFix(item, valueAt(document, item.root) as JsonObject, context);
}
