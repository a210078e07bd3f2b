import type { Problem } from '../util/problem';
import { listSome } from '../util/words';
import { MIB, type Quantity } from '../kubernetes/quantity';
import { describeCeiling, isWithinCeiling, type Ceilings } from '../platforms/ceiling';
import { describeFlavor } from '../platforms/describe';
import { describeUncounted, tallyBudgets, type BudgetTally } from '../sizing/budgets';
import type { Fleet } from '../sizing/fleet';
import { createDisplayNamer } from '../workloads/display-names';
import { deployment, requesting } from './examples';
import { isExempt } from './exemptions';
import type { BuiltInRule, RuleOptions } from './rule';

export const BUDGET_RULE = 'budget';

export const budget: BuiltInRule = {
  id: BUDGET_RULE,
  level: 'error',
  headline: 'does not fit in the budget',
  description: 'The flavors of all pods add up to more than the budget.',
  details:
    'The rule runs only if the setting `budget` is set. It adds up the workloads of one run: a Pulumi stack, a ' +
    'cdk8s app, a target or a set of files. A workload with a HorizontalPodAutoscaler or a KEDA ScaledObject counts ' +
    'at its maximum, and a Job or CronJob counts with the pods of one run. The overall budget and the budget of ' +
    'each namespace must all hold. Workloads that cannot be counted are named in this finding if the budget is ' +
    'exceeded without them, and otherwise in a `not-sized` finding.',
  setting: 'budget',
  example: {
    settings: { budget: { cpu: 16 } },
    wrong: deployment(5, [requesting('4', '8Gi')]),
    right: deployment(4, [requesting('4', '8Gi')]),
  },
  check: () => [],
  checkRun: (fleet, options) => sumBudgets(fleet, options).flatMap(checkTally),
};

/** The `budget` setting, unless the rule is off. */
export function isBudgetEnabled(options: RuleOptions): Ceilings | undefined {
  return options.levels.get(BUDGET_RULE) === 'off' ? undefined : options.budget;
}

/** Sums the workloads for each budget, leaving out those that are exempt. */
export function sumBudgets(fleet: Fleet, options: RuleOptions): BudgetTally[] {
  const ceilings = isBudgetEnabled(options);
  return ceilings ? tallyBudgets(fleet, ceilings, (object) => isExempt(BUDGET_RULE, object, options)) : [];
}

function checkTally(tally: BudgetTally): Problem[] {
  const { ceiling, total, shares, scope } = tally;
  if (isWithinCeiling(total, ceiling)) return [];
  const key = total.cpu > (ceiling.cpu ?? Infinity) ? 'cpu' : 'memoryGiB';
  const labelOf = createDisplayNamer(shares.map(({ workload }) => workload));
  const largest = shares
    .toSorted((a, b) => b.flavor[key] * b.pods - a.flavor[key] * a.pods)
    .map(({ workload, flavor, pods }) => {
      const bound = workload.autoscaler ? " (its autoscaler's maximum)" : '';
      return `${labelOf(workload)} with ${pods}${bound} × ${describeFlavor(flavor)}`;
    });
  const message =
    `The workloads ${scope} come to ${describeFlavor(total)}, above the budget of ${describeCeiling(ceiling)}. ` +
    `Largest first: ${listSome(largest, 3)}. Run fewer replicas or smaller flavors.`;
  const amounts = new Map<string, Quantity>();
  if (total.cpu > (ceiling.cpu ?? Infinity)) amounts.set('cpu', BigInt(Math.round(total.cpu * 1000)));
  if (total.memoryGiB > (ceiling.memoryGiB ?? Infinity))
    amounts.set('memory', BigInt(Math.round(total.memoryGiB * 1024)) * MIB);
  const uncounted = tally.uncounted.length === 0 ? '' : ` ${describeUncounted(tally)}`;
  return [{ message: message + uncounted, path: tally.path, amounts }];
}
