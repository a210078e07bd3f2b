import { valueAt, type JsonObject } from '../util/json';
import { obstaclesAmong } from '../rules/obstacles';
import { sizerFor, type SizerOptions } from '../sizing/sizer';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { tiesIn } from '../workloads/ties';
import { mend, type Mend, type MendContext } from './mend';

/** Takes the ways out of the chosen rules for one workload at a time. `value` is what that workload was read from. */
export function menderFor(
  inventory: Inventory,
  options: MendContext['options'] & SizerOptions,
  chosen: readonly string[],
): (item: PlacedWorkload, value: unknown) => Mend | undefined {
  const sizingOf = sizerFor(inventory, options);
  const context = { chosen, options, sizingOf, obstacleTo: obstaclesAmong(tiesIn(inventory), sizingOf) };
  return (item, value) => mend(item, valueAt(value, item.root) as JsonObject, context);
}
