import { findExcessResources } from '../platforms/catalog';
import { describeFlavor, describeNeed, findLargestQuantityPath } from '../platforms/describe';
import { isFitted } from '../platforms/platform';
import { listAvailableFlavors } from './cap';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';
import { findTrim } from './suggestions';

export const noFlavorFits: BuiltInRule = {
  id: 'no-flavor-fits',
  level: 'error',
  headline: 'is larger than every size',
  description: "The pod needs more than the platform's largest flavor.",
  details:
    'If the pod is far too large, look for a missing suffix: `cpu: 500` is 500 cores, and `cpu: 500m` is half of ' +
    'one.',
  example: { wrong: pod([requesting('500', '1Gi')]), right: pod([requesting('500m', '1Gi')]) },
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.refusal !== 'beyond') return [];
    const catalog = listAvailableFlavors(sizing);
    const largest = catalog.at(-1);
    if (largest === undefined) return [];
    const { workload, need } = sizing;
    const causes = findExcessResources(catalog, need);
    return [
      {
        message:
          `${workload.title} ${describeNeed(need, causes)}, which no flavor covers: ` +
          `the largest is ${describeFlavor(largest)}.`,
        path: findLargestQuantityPath(need, causes[0]),
        suggestions: [findTrim(sizing, listAvailableFlavors(sizing, cap), cap)],
      },
    ];
  },
};
