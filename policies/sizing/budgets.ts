import type { Path } from '../basics/path';
import { DEFAULT_NAMESPACE } from '../rules/cap';
import { findExemption } from '../rules/exemptions';
import type { Ceiling } from '../settings/settings';
import { listSome } from '../basics/words';
import { titleOf } from '../workloads/read-workload';
import type { Fleet, Unseen } from './fleet';
import type { Size, WorkloadReport } from '../report/report';
import { countPods, mostPods, sumShares, type Share } from './totals';

export const BUDGET_RULE = 'budget';

/** One budget, and what counts toward it. */
export interface Tally {
  /** `in all` or `in namespace shop`. */
  readonly scope: string;
  /** Its place in the settings. */
  readonly path: Path;
  readonly ceiling: Ceiling;
  readonly shares: readonly Share[];
  readonly total: Size;
  /** Each with its cause. */
  readonly uncounted: readonly string[];
}

export function tallyBudgets(fleet: Fleet): Tally[] {
  const { budget, levels } = fleet.config;
  if (budget === undefined || levels.get(BUDGET_RULE) === 'off') return [];
  const hasOverall = budget.cpu !== undefined || budget.memoryGiB !== undefined;
  return [
    ...(hasOverall ? [tally(fleet, budget)] : []),
    ...Object.entries(budget.namespaces ?? {}).map(([namespace, ceiling]) => tally(fleet, ceiling, namespace)),
  ];
}

export function describeUncounted({ uncounted }: Tally): string {
  return `Not counted: ${listSome(uncounted)}.`;
}

function tally({ workloads, opaque, unplaced, reliefs, config }: Fleet, ceiling: Ceiling, namespace?: string): Tally {
  const counts = (object: Unseen): boolean =>
    (namespace === undefined ||
      object.isNamespaceUnknown === true ||
      (object.namespace ?? DEFAULT_NAMESPACE) === namespace) &&
    findExemption(BUDGET_RULE, object, config)?.isExpired !== false;
  const maybeHere = new Set(namespace === undefined ? [] : unplaced);
  const mayLeave = (workload: WorkloadReport): boolean => {
    const applies = { bill: true, namespace: namespace !== undefined, autoscaler: workload.autoscaler !== undefined };
    return reliefs?.get(workload)?.some((relief) => applies[relief]) === true;
  };
  const { shares, uncounted } = countPods(
    workloads.filter((each) => !maybeHere.has(each) && !mayLeave(each) && counts(each)),
    mostPods,
  );
  return {
    scope: namespace === undefined ? 'in all' : `in namespace ${namespace}`,
    path: namespace === undefined ? ['budget'] : ['budget', 'namespaces', namespace],
    ceiling,
    shares,
    total: sumShares(shares),
    uncounted: [
      ...uncounted.map((workload) => `${titleOf(workload)} (${whyUncounted(workload)})`),
      ...[...maybeHere].map((workload) => `${titleOf(workload)} (namespace not known)`),
      ...opaque.filter(counts).map((object) => `${titleOf(object)} (${object.cause ?? 'not sized'})`),
    ],
  };
}

function whyUncounted({ flavor, outcome }: WorkloadReport): string {
  if (flavor !== null) return 'number of pods not known';
  return outcome === 'refused' ? 'refused' : 'not sized';
}
