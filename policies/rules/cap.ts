import type { Catalog, Flavor } from '../platforms/catalog';
import { isWithinCeiling, type Ceiling, type Ceilings } from '../platforms/ceiling';
import type { Sized } from '../sizing/sizing';
import { DEFAULT_NAMESPACE } from '../workloads/identity';
import type { Workload } from '../workloads/workload';
import { isExempt } from './exemptions';
import type { RuleOptions } from './rule';

export const CAP_RULE = 'flavor-cap';

const NO_CAP: Ceiling = {};

/**
 * The `maxFlavor` cap of a workload. It is `unknown` if caps differ by namespace and the namespace is not known yet.
 */
export function findCap(workload: Workload, caps: Ceilings | undefined): Ceiling | 'unknown' | undefined {
  if (caps === undefined) return undefined;
  const { namespaces = {} } = caps;
  if (workload.isNamespaceUnknown && Object.keys(namespaces).length > 0) return 'unknown';
  const namespace = workload.namespace ?? DEFAULT_NAMESPACE;
  const own = Object.hasOwn(namespaces, namespace) ? namespaces[namespace] : undefined;
  return { cpu: own?.cpu ?? caps.cpu, memoryGiB: own?.memoryGiB ?? caps.memoryGiB };
}

/** The cap that suggestions must stay within. It is empty if `flavor-cap` is off or the workload is exempt from it. */
export function findEffectiveCap(workload: Workload, options: RuleOptions): Ceiling {
  const cap = findCap(workload, options.maxFlavor);
  if (cap === undefined || cap === 'unknown' || options.levels.get(CAP_RULE) === 'off') return NO_CAP;
  return isExempt(CAP_RULE, workload, options) ? NO_CAP : cap;
}

/** The flavors that the pod can get. A platform with continuous sizes generates them, and ends the list at `cap`. */
export function listAvailableFlavors(sizing: Sized, cap: Ceiling = NO_CAP): Catalog {
  return sizing.options.platform.listCandidateSizes(sizing, cap);
}

export function listFlavorsWithinCap(sizing: Sized, cap: Ceiling): Flavor[] {
  return listAvailableFlavors(sizing, cap).filter((flavor) => isWithinCeiling(flavor, cap));
}
