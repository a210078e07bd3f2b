import { sizerFor, type SizerOptions } from '../sizing/sizer';
import type { Inventory } from '../workloads/inventory';
import type { Finding } from './finding';
import { judge, type JudgeOptions } from './judge';
import { judgeOthers } from './judge-context';

/**
 * Checks each object by itself, for a host such as Pulumi that must answer before it has seen all objects. A rule whose
 * finding a later LimitRange could clear is left for the full run, unless `clusterObjects` covers the namespace.
 */
export function findingsIn(inventory: Inventory, options: JudgeOptions & SizerOptions): Finding[] {
  const sizingOf = sizerFor(inventory, options);
  const certain = { ...options, rules: options.rules.filter(({ yieldsToDefaults }) => !yieldsToDefaults) };
  const ofWorkloads = inventory.workloads.flatMap((item) => {
    const sizing = sizingOf(item);
    const isSettled = sizing.arrival.route === 'direct' || options.clusterObjects.covers(item.workload);
    return judge(sizing, isSettled ? options : certain, item);
  });
  return [...ofWorkloads, ...judgeOthers(inventory, options)];
}
