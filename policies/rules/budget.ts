import { describeFlavor } from '../platforms/describe';
import type { Note } from '../basics/note';
import { describeUncounted, tallyBudgets, type Tally } from '../sizing/budgets';
import { labelsAmong } from '../workloads/labels';
import { describeCeiling, isWithin } from './cap';
import { listSome } from '../basics/words';
import { deployment, requesting } from './examples';
import type { BuiltInRule } from './rule';

export const budget: BuiltInRule = {
  id: 'budget',
  level: 'error',
  description: 'Flavors times replicas come to more than the budget.',
  details:
    'Silent unless `budget` is set. It covers the workloads of one run: a stack, an app or a set of files. A workload ' +
    'with a HorizontalPodAutoscaler or a KEDA ScaledObject counts at its maximum, and a Job or CronJob at the pods ' +
    "of one run. The overall budget and each namespace's must all hold. What cannot be counted is named, here if the " +
    'budget is exceeded anyway and under `not-sized` otherwise.',
  setting: 'budget',
  example: {
    settings: { budget: { cpu: 16 } },
    wrong: deployment(5, [requesting('3', '8Gi')]),
    right: deployment(4, [requesting('3', '8Gi')]),
  },
  check: () => [],
  checkFleet: (fleet) => tallyBudgets(fleet).flatMap(checkTally),
};

function checkTally(tally: Tally): Note[] {
  const { ceiling, total, shares, scope } = tally;
  if (isWithin(total, ceiling)) return [];
  const key = total.cpu > (ceiling.cpu ?? Infinity) ? 'cpu' : 'memoryGiB';
  const labelOf = labelsAmong(shares.map(({ workload }) => workload));
  const largest = shares
    .toSorted((a, b) => b.flavor[key] * b.pods - a.flavor[key] * a.pods)
    .map(({ workload, flavor, pods }) => {
      const bound = workload.autoscaler ? " (its autoscaler's maximum)" : '';
      return `${labelOf(workload)} with ${pods}${bound} × ${describeFlavor(flavor)}`;
    });
  const message =
    `The workloads ${scope} come to ${describeFlavor(total)}, above the budget of ${describeCeiling(ceiling)}. ` +
    `Largest first: ${listSome(largest, 3)}. Run fewer replicas or smaller flavors.`;
  return [
    { message: tally.uncounted.length === 0 ? message : `${message} ${describeUncounted(tally)}`, path: tally.path },
  ];
}
