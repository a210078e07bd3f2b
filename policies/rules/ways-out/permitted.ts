import type { Flavor } from '../../platforms/cci/catalog';
import { capFor, isWithin } from '../cap';
import type { Config } from '../../settings/config';
import { findExemption } from '../exemptions';
import type { Ceiling } from '../../settings/settings';
import type { Sizing } from '../../sizing/sizing';
import type { Workload } from '../../workloads/read-workload';

const CAP_RULE = 'flavor-cap';

/** The cap that a way out must keep to. There is none where its rule is off or the workload is exempt. */
export function bindingCap(workload: Workload, config: Config): Ceiling | undefined {
  const cap = capFor(workload, config.maxFlavor);
  if (cap === undefined || cap === 'unknown' || config.levels.get(CAP_RULE) === 'off') return undefined;
  return findExemption(CAP_RULE, workload, config)?.isExpired === false ? undefined : cap;
}

/** Whether a way out may lead to a flavor. */
export function permits({ workload, config }: Sizing): (flavor: Flavor) => boolean {
  const cap = bindingCap(workload, config);
  return (flavor) => cap === undefined || isWithin(flavor, cap);
}
