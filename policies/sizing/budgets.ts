import type { Path } from '../util/path';
import { listSome } from '../util/words';
import type { Size } from '../platforms/catalog';
import type { Ceiling, Ceilings } from '../platforms/ceiling';
import { DEFAULT_NAMESPACE, titleOf, type Identity } from '../workloads/identity';
import type { Unseen } from '../workloads/objects';
import type { Fleet, Member } from './fleet';
import { countPods, mostPods, sumShares, type Share } from './totals';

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
  /** Those of them that stand for input that was not rendered. */
  readonly unrendered: readonly Unseen[];
}

type IsExempt = (object: Identity) => boolean;

export function tallyBudgets(fleet: Fleet, budget: Ceilings, isExempt: IsExempt): Tally[] {
  const hasOverall = budget.cpu !== undefined || budget.memoryGiB !== undefined;
  return [
    ...(hasOverall ? [tally(fleet, isExempt, budget)] : []),
    ...Object.entries(budget.namespaces ?? {}).map(([namespace, ceiling]) =>
      tally(fleet, isExempt, ceiling, namespace),
    ),
  ];
}

export function describeUncounted({ uncounted }: Tally): string {
  return `Not counted: ${listSome(uncounted)}.`;
}

function tally(
  { workloads, opaque, unplaced, reliefs }: Fleet,
  isExempt: IsExempt,
  ceiling: Ceiling,
  namespace?: string,
): Tally {
  const counts = (object: Unseen): boolean =>
    (namespace === undefined ||
      object.isNamespaceUnknown === true ||
      (object.namespace ?? DEFAULT_NAMESPACE) === namespace) &&
    !isExempt(object);
  const maybeHere = new Set(namespace === undefined ? [] : unplaced);
  const mayLeave = (workload: Member): boolean => {
    const applies = { bill: true, namespace: namespace !== undefined, autoscaler: workload.autoscaler !== undefined };
    return reliefs?.get(workload)?.some((relief) => applies[relief]) === true;
  };
  const { shares, uncounted } = countPods(
    workloads.filter((each) => !maybeHere.has(each) && !mayLeave(each) && counts(each)),
    mostPods,
  );
  const unseen = opaque.filter(counts);
  return {
    scope: namespace === undefined ? 'in all' : `in namespace ${namespace}`,
    path: namespace === undefined ? ['budget'] : ['budget', 'namespaces', namespace],
    ceiling,
    shares,
    total: sumShares(shares),
    uncounted: [
      ...uncounted.map((workload) => `${titleOf(workload)} (${whyUncounted(workload)})`),
      ...[...maybeHere].map((workload) => `${titleOf(workload)} (namespace not known)`),
      ...unseen.map((object) => `${titleOf(object)} (${object.cause ?? 'not sized'})`),
    ],
    unrendered: unseen.filter(({ isUnrendered }) => isUnrendered),
  };
}

function whyUncounted({ flavor, outcome }: Member): string {
  if (flavor !== null) return 'number of pods not known';
  return outcome === 'refused' ? 'refused' : 'not sized';
}
