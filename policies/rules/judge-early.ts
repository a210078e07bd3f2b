import { sizerFor, type SizerOptions } from '../sizing/sizer';
import type { Inventory } from '../workloads/inventory';
import type { Finding } from './finding';
import { judge, type JudgeOptions } from './judge';
import { judgeOthers } from './judge-context';

/**
 * What the rules say of each object by itself, for a host that must answer before it has seen the whole run. What a
 * LimitRange could undo waits for that, unless `clusterObjects` tells of the namespace.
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
