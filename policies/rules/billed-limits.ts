import { RESOURCES } from '../kubernetes/quantity';
import { covers } from '../platforms/catalog';
import { evenOut, mismatchesIn } from '../platforms/common/notes';
import { describeFlavor, describeNeed, largestFigurePath } from '../platforms/describe';
import { countedIn } from '../platforms/need';
import { isFitted } from '../platforms/platform';
import { sizeAfter } from '../sizing/what-if';
import { ofPlatforms } from './by-platform';
import type { BuiltInRule } from './rule';
import { setFigures } from './suggestions';

export const billedLimits: BuiltInRule = {
  ...ofPlatforms('billed-limits'),
  level: 'info',
  headline: 'is billed for its limits',
  description: 'Limits above the requests raise the flavor, so the room to burst is paid for all the time.',
  details: 'That may be just what is wanted, so it is only an info. Silent for a pod with a pin of your own.',
  check(sizing, cap) {
    if (!isFitted(sizing) || sizing.fit.userPin || sizing.fit.intended === null) return [];
    const { workload, need, pod } = sizing;
    const flavor = sizing.fit.intended;
    const mismatches = mismatchesIn(countedIn(need, pod), 'limits', 'requests');
    const least =
      mismatches.length > 0 ? sizeAfter(sizing, evenOut(mismatches, 'limits', 'lower').set).fit?.intended : undefined;
    if (!least || least === flavor || !covers(flavor.amounts, least.amounts)) return [];

    const causes = RESOURCES.filter((resource) => need[resource] > least.amounts[resource]);
    const lowering = evenOut(
      mismatches.filter(({ resource }) => causes.includes(resource)),
      'limits',
      'lower',
    );
    return [
      {
        message: `${workload.title} is billed for its limits. It ${describeNeed(need, causes)} and gets ${describeFlavor(flavor)}.`,
        path: largestFigurePath(need, causes[0] ?? 'cpu'),
        waysOut: [setFigures(sizing, lowering, cap)],
      },
    ];
  },
};
