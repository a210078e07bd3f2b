import { RESOURCES } from '../kubernetes/quantity';
import { covers } from '../platforms/catalog';
import { suggestEqualQuantities, findLimitMismatches } from '../platforms/common/checks';
import { describeFlavor, describeNeed, findLargestQuantityPath } from '../platforms/describe';
import { getNeedContainers } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import { sizeWithChanges } from '../sizing/what-if';
import { definePlatformRule } from './by-platform';
import type { BuiltInRule } from './rule';
import { suggestQuantities } from './suggestions';

export const billedLimits: BuiltInRule = {
  ...definePlatformRule('billed-limits'),
  level: 'info',
  headline: 'is billed for its limits',
  description: 'Limits above the requests raise the flavor, so the room to burst is paid for all the time.',
  details:
    'That may be what you want, so the finding is only an info. The rule does not report a pod that you have ' +
    'pinned.',
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.userPin || sizing.fit.intended === null) return [];
    const { workload, need, pod } = sizing;
    const flavor = sizing.fit.intended;
    const mismatches = findLimitMismatches(getNeedContainers(need, pod), 'limits', 'requests');
    const smallest =
      mismatches.length > 0
        ? sizeWithChanges(sizing, suggestEqualQuantities(mismatches, 'limits', 'lower').set).fit?.intended
        : undefined;
    if (!smallest || smallest === flavor || !covers(flavor.amounts, smallest.amounts)) return [];

    const causes = RESOURCES.filter((resource) => need[resource] > smallest.amounts[resource]);
    const lowering = suggestEqualQuantities(
      mismatches.filter(({ resource }) => causes.includes(resource)),
      'limits',
      'lower',
    );
    return [
      {
        message: `${workload.title} is billed for its limits. It ${describeNeed(need, causes)} and gets ${describeFlavor(flavor)}.`,
        path: findLargestQuantityPath(need, causes[0] ?? 'cpu'),
        suggestions: [suggestQuantities(sizing, lowering, cap)],
      },
    ];
  },
};
