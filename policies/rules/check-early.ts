import { createSizer, type SizerOptions } from '../sizing/sizer';
import type { Inventory } from '../workloads/inventory';
import { Enforcer, type EnforcementOptions } from './enforcement';
import type { Finding } from './finding';
import { runRules, type RunRulesOptions } from './run-rules';
import { reportUnsizedInput } from './check-context';

/**
 * Checks each object by itself, for a host such as Pulumi that must answer before it has seen all objects. A rule whose
 * finding a later LimitRange could clear is left for the full run, unless `clusterObjects` covers the namespace.
 */
export function checkObjectsEarly(
  inventory: Inventory,
  options: RunRulesOptions & SizerOptions & EnforcementOptions,
): Finding[] {
  const enforcer = new Enforcer(inventory, options);
  const sizeWorkload = createSizer(inventory, options);
  const certain = { ...options, rules: options.rules.filter(({ dependsOnDefaults }) => !dependsOnDefaults) };
  const workloadFindings = inventory.workloads.map((item) => {
    const sizing = sizeWorkload(item);
    const isSettled = sizing.input.route === 'direct' || options.clusterObjects.covers(item.workload);
    const findings = runRules(sizing, isSettled ? options : certain, item);
    enforcer.trackWorkload(findings, sizing);
    return findings;
  });
  return enforcer.enforce([...workloadFindings, reportUnsizedInput(inventory, enforcer.watch(options))]).flat();
}
