import { formatPath } from '../util/path';
import { changedFields } from '../kubernetes/differences';
import type { Size } from '../platforms/catalog';
import type { Figures, WorkloadReport } from '../report/report';
import { totalsOf, type Totals } from '../report/totals';
import { isResizeField } from '../resize/resize-request';
import type { Situated } from '../resize/situation';
import type { Config } from '../settings/config';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';
import type { ReadError } from '../workloads/inventory';
import { groupOf } from '../workloads/kinds';
import type { Origin } from '../workloads/place';
import { templateOf } from '../workloads/subject';
import { unknownIn } from './diff-broken';
import { diffFindings, type FindingChanges } from './diff-findings';
import { match } from './matching';
import { AT_NEXT_START, inPlaceOf, rolloutOf, storedChanges, type InPlace, type Rollout } from './rollout';
import type { Compared, Side } from './side';

export interface Billing {
  readonly need: Figures | null;
  readonly flavor: Size | null;
  readonly outcome: WorkloadReport['outcome'];
  readonly replicas: number | null;
  readonly autoscaler: WorkloadReport['autoscaler'];
  readonly billed: Totals;
}

export interface WorkloadChange extends Identity, Origin {
  readonly change: 'added' | 'removed' | 'changed';
  readonly before: Billing | null;
  readonly after: Billing | null;
  /** The paths in the pod that differ. */
  readonly fields: readonly string[];
  readonly rollout: Rollout | null;
  /** Whether running pods could be resized in place. Null if no requests or limits change. */
  readonly inPlace: InPlace | null;
}

/** The result of `podfit diff`. Its fields are released JSON. */
export interface Diff extends FindingChanges {
  readonly version: 1;
  readonly workloads: readonly WorkloadChange[];
  readonly unchanged: number;
  readonly totals: { readonly before: Totals; readonly after: Totals };
  readonly monthlyCostChange: NonNullable<Totals['monthlyCost']> | null;
  readonly errors: readonly ReadError[];
}

function keyOf({ entry: { apiVersion, kind, namespace, name, part = '' } }: Compared): string {
  return `${groupOf(apiVersion)}/${kind}/${namespace ?? DEFAULT_NAMESPACE}/${name}/${part}`;
}

/** Compares two revisions of the manifests: which workloads changed, what that costs, and which findings are new. */
export function diffSides(before: Side, after: Side, config: Config): Diff {
  // Overlays reuse names, so workloads are first matched within a file. A workload that moved is then matched by name.
  const { pairs, onlyBefore, onlyAfter } = match(
    before.members,
    after.members,
    (member) => `${member.localFile}\n${keyOf(member)}`,
    keyOf,
  );
  const changed = pairs.flatMap(([old, current]) => changeBetween(old, current, config) ?? []);
  const oneSided = (change: 'added' | 'removed', { entry }: Compared): WorkloadChange => {
    const billing = billingOf(entry, config);
    const [old, current] = change === 'added' ? [null, billing] : [billing, null];
    return describe(entry, { change, before: old, after: current, fields: [], rollout: null, inPlace: null });
  };
  return {
    version: 1,
    workloads: [
      ...changed,
      ...onlyAfter.map((member) => oneSided('added', member)),
      ...onlyBefore.map((member) => oneSided('removed', member)),
    ],
    unchanged: pairs.length - changed.length,
    totals: { before: before.report.totals, after: after.report.totals },
    monthlyCostChange: costChange(before.report.totals, after.report.totals),
    ...diffFindings(before, after, { pairs, onlyBefore, onlyAfter }, unknownIn(before, after, config)),
    errors: [...before.report.errors, ...after.report.errors],
  };
}

export function costChange({ monthlyCost: before }: Totals, { monthlyCost: after }: Totals): Diff['monthlyCostChange'] {
  return before && after ? { ...after, amount: Math.round((after.amount - before.amount) * 100) / 100 } : null;
}

function describe(
  { apiVersion, kind, namespace, name, part, file, line }: WorkloadReport,
  change: Omit<WorkloadChange, keyof (Identity & Origin)>,
): WorkloadChange {
  return { apiVersion, kind, namespace, name, part, file, line, ...change };
}

function billingOf(entry: WorkloadReport, { prices }: Config): Billing {
  const { need, flavor, outcome, replicas, autoscaler } = entry;
  return { need, flavor, outcome, replicas, autoscaler, billed: totalsOf([entry], prices) };
}

function changeBetween(old: Compared, current: Compared, config: Config): WorkloadChange | undefined {
  const { shape } = current.workload;
  const changes = changedFields(templateOf(old.object, old.workload.shape), templateOf(current.object, shape));
  const fields = changes.map(({ path }) => path);
  const billed = ({ entry: { flavor, outcome, replicas, autoscaler } }: Compared): string =>
    JSON.stringify([flavor, outcome, replicas, autoscaler]);
  const admitted = ({ entry: { need, requests, outcome } }: Compared): string =>
    JSON.stringify([need, requests, outcome === 'refused']);
  // Only admission has changed the pod. A Pod from a cluster is excluded, because its status also affects its requests.
  const isReadmitted = fields.length === 0 && !current.workload.status && admitted(old) !== admitted(current);
  if (fields.length === 0 && !isReadmitted && billed(old) === billed(current)) return undefined;

  const subjectOf = ({
    object,
    workload,
    entry,
    surroundings = config.surroundings,
  }: Compared): Situated | undefined =>
    workload.pod && entry.need
      ? { object, workload, pod: workload.pod, options: { ...config, surroundings } }
      : undefined;
  const [before, after] = fields.some(isResizeField) ? [subjectOf(old), subjectOf(current)] : [];
  const stored = before && after ? storedChanges(before, after, changes, config.cluster) : changes;
  return describe(current.entry, {
    change: 'changed',
    before: billingOf(old.entry, config),
    after: billingOf(current.entry, config),
    fields: fields.map(formatPath),
    rollout: isReadmitted && isResizedAround(old, current) ? AT_NEXT_START : rolloutOf(current.object, shape, stored),
    inPlace: before && after ? inPlaceOf(before, after, fields) : null,
  });
}

/**
 * Rules out the other causes of a changed pod with an unchanged template: a template from another workload
 * (`workloadRef`), and a container that a field outside the template adds.
 */
function isResizedAround(old: Compared, current: Compared): boolean {
  const addedTo = ({ workload: { shape } }: Compared): string => (shape.added ?? []).map(({ name }) => name).join();
  return current.workload.workloadRef === undefined && addedTo(old) === addedTo(current);
}
