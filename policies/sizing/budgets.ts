import type { Path } from '../util/path';
import { listSome } from '../util/words';
import type { FlavorSize } from '../platforms/catalog';
import type { Ceiling, Ceilings } from '../platforms/ceiling';
import { DEFAULT_NAMESPACE, formatTitle, type Identity } from '../workloads/identity';
import type { UncountedObject } from '../workloads/objects';
import type { Fleet, FleetWorkload } from './fleet';
import { countPods, getMaxPods, sumShares, type WorkloadShare } from './totals';

/** One budget, and the workloads that count toward it. */
export interface BudgetTally {
  /** The scope as a message words it: `in all` or `in namespace shop`. */
  readonly scope: string;
  /** The budget's path in the settings. */
  readonly path: Path;
  readonly ceiling: Ceiling;
  readonly shares: readonly WorkloadShare[];
  readonly total: FlavorSize;
  /** The title of each workload that could not be counted, with the reason. */
  readonly uncounted: readonly string[];
  /** The uncounted entries that stand for unrendered input. */
  readonly unrendered: readonly UncountedObject[];
}

type IsExempt = (object: Identity) => boolean;

/** Sums flavors times peak replicas for the overall budget and for each namespace's. */
export function tallyBudgets(fleet: Fleet, budget: Ceilings, isExempt: IsExempt): BudgetTally[] {
  const hasOverall = budget.cpu !== undefined || budget.memoryGiB !== undefined;
  return [
    ...(hasOverall ? [tallyBudget(fleet, isExempt, budget)] : []),
    ...Object.entries(budget.namespaces ?? {}).map(([namespace, ceiling]) =>
      tallyBudget(fleet, isExempt, ceiling, namespace),
    ),
  ];
}

export function describeUncounted({ uncounted }: BudgetTally): string {
  return `Not counted: ${listSome(uncounted)}.`;
}

function tallyBudget(
  { workloads, opaque, unplaced, reductions }: Fleet,
  isExempt: IsExempt,
  ceiling: Ceiling,
  namespace?: string,
): BudgetTally {
  const counts = (object: UncountedObject): boolean =>
    (namespace === undefined ||
      object.isNamespaceUnknown === true ||
      (object.namespace ?? DEFAULT_NAMESPACE) === namespace) &&
    !isExempt(object);
  const maybeHere = new Set(namespace === undefined ? [] : unplaced);
  const mayLeave = (workload: FleetWorkload): boolean => {
    const applies = { bill: true, namespace: namespace !== undefined, autoscaler: workload.autoscaler !== undefined };
    return reductions?.get(workload)?.some((reduction) => applies[reduction]) === true;
  };
  const { shares, uncounted } = countPods(
    workloads.filter((each) => !maybeHere.has(each) && !mayLeave(each) && counts(each)),
    getMaxPods,
  );
  const unseen = opaque.filter(counts);
  return {
    scope: namespace === undefined ? 'in all' : `in namespace ${namespace}`,
    path: namespace === undefined ? ['budget'] : ['budget', 'namespaces', namespace],
    ceiling,
    shares,
    total: sumShares(shares),
    uncounted: [
      ...uncounted.map((workload) => `${formatTitle(workload)} (${describeWhyUncounted(workload)})`),
      ...[...maybeHere].map((workload) => `${formatTitle(workload)} (namespace not known)`),
      ...unseen.map((object) => `${formatTitle(object)} (${object.cause ?? 'not sized'})`),
    ],
    unrendered: unseen.filter(({ isUnrendered }) => isUnrendered),
  };
}

function describeWhyUncounted({ flavor, outcome }: FleetWorkload): string {
  if (flavor !== null) return 'number of pods not known';
  return outcome === 'refused' ? 'refused' : 'not sized';
}
