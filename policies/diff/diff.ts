import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import { findChangedFields } from '../kubernetes/changed-fields';
import type { FlavorSize } from '../platforms/catalog';
import type { JsonAmounts, WorkloadReport } from '../report/report';
import { computeTotals, type Totals } from '../report/totals';
import { isResizeField } from '../resize/resize-request';
import type { PodInContext } from '../resize/pod-context';
import type { Finding } from '../rules/finding';
import type { Config } from '../settings/config';
import { DEFAULT_NAMESPACE, type Identity } from '../workloads/identity';
import { getApiGroup } from '../workloads/kinds';
import type { Origin } from '../workloads/place';
import { getPodTemplate } from '../workloads/readable-workload';
import { guessUnreadableContent } from './unreadable';
import { diffErrors, type DiffError } from './diff-errors';
import { diffInputs, type UnsizedChange } from './diff-inputs';
import { diffFindings, type FindingChanges } from './diff-findings';
import { matchByKeys } from './matching';
import {
  AT_NEXT_START,
  checkInPlaceResize,
  predictRollout,
  findStoredChanges,
  type InPlaceVerdict,
  type Rollout,
} from './rollout';
import type { ComparedWorkload, DiffSide } from './side';

export interface Billing {
  readonly need: JsonAmounts | null;
  readonly flavor: FlavorSize | null;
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
  readonly inPlace: InPlaceVerdict | null;
}

/** The result of `podfit diff`. Its fields are released JSON. */
export interface Diff extends FindingChanges {
  readonly version: 1;
  readonly workloads: readonly WorkloadChange[];
  readonly unchanged: number;
  readonly totals: { readonly before: Totals; readonly after: Totals };
  readonly monthlyCostChange: NonNullable<Totals['monthlyCost']> | null;
  readonly unsizedChanges: readonly UnsizedChange[];
  readonly errors: readonly DiffError[];
}

function workloadKey({ entry: { apiVersion, kind, namespace, name, part = '' } }: ComparedWorkload): string {
  return `${getApiGroup(apiVersion)}/${kind}/${namespace ?? DEFAULT_NAMESPACE}/${name}/${part}`;
}

/** Compares two revisions of the manifests: which workloads changed, what that costs, and which findings are new. */
export function diffSides(before: DiffSide, after: DiffSide, config: Config): Diff {
  const { unsizedChanges, hasNoCounterpart, isStandIn } = diffInputs(before, after);
  // Overlays reuse names, so workloads are first matched within a file. A workload that moved is then matched by name.
  const { pairs, onlyBefore, onlyAfter } = matchByKeys(
    before.workloads.filter((member) => !isStandIn(member)),
    after.workloads.filter((member) => !isStandIn(member)),
    (member) => `${member.localFile}\n${workloadKey(member)}`,
    workloadKey,
  );
  const changed = pairs.flatMap(([old, current]) => diffWorkload(old, current, config) ?? []);
  const oneSided = (change: 'added' | 'removed', { entry }: ComparedWorkload): WorkloadChange => {
    const billing = toBilling(entry, config);
    const [old, current] = change === 'added' ? [null, billing] : [billing, null];
    return toWorkloadChange(entry, { change, before: old, after: current, fields: [], rollout: null, inPlace: null });
  };
  // A workload whose other version could not be sized was not really added or removed.
  const added = onlyAfter.filter((member) => !hasNoCounterpart(member));
  const removed = onlyBefore.filter((member) => !hasNoCounterpart(member));
  const unreadable = guessUnreadableContent(before, after, config, hasNoCounterpart);
  const findings = diffFindings(before, after, { pairs, onlyBefore: removed, onlyAfter }, unreadable);
  return {
    version: 1,
    workloads: [
      ...changed,
      ...added.map((member) => oneSided('added', member)),
      ...removed.map((member) => oneSided('removed', member)),
    ],
    unchanged: pairs.length - changed.length,
    totals: { before: before.report.totals, after: after.report.totals },
    monthlyCostChange: unsizedChanges.length > 0 ? null : costChange(before.report.totals, after.report.totals),
    ...findings,
    newFindings: [...findings.newFindings, ...reportAddedInputs(unsizedChanges, findings)],
    unsizedChanges,
    errors: diffErrors(before, after),
  };
}

/**
 * One `not-sized` finding covers all inputs with the same cause, so it is not new when the change adds one more. That
 * input gets a new finding of its own, which fails the run if the rule is set to.
 */
function reportAddedInputs(
  changes: readonly UnsizedChange[],
  { newFindings, stillNotSized }: FindingChanges,
): Finding[] {
  return changes.flatMap(({ change, subject, file, line, reason }) => {
    const hasReason = ({ message }: Finding): boolean => message.includes(printable(reason));
    if (change !== 'added' || newFindings.some(hasReason)) return [];
    const old = stillNotSized.find((finding) => hasReason(finding) && finding.exemption === undefined);
    const message = printable(`${subject} is not sized: ${reason}`);
    return old ? { rule: old.rule, level: old.level, message, file, line } : [];
  });
}

export function costChange({ monthlyCost: before }: Totals, { monthlyCost: after }: Totals): Diff['monthlyCostChange'] {
  return before && after ? { ...after, amount: Math.round((after.amount - before.amount) * 100) / 100 } : null;
}

function toWorkloadChange(
  { apiVersion, kind, namespace, name, part, file, line }: WorkloadReport,
  change: Omit<WorkloadChange, keyof (Identity & Origin)>,
): WorkloadChange {
  return { apiVersion, kind, namespace, name, part, file, line, ...change };
}

function toBilling(entry: WorkloadReport, { prices }: Config): Billing {
  const { need, flavor, outcome, replicas, autoscaler } = entry;
  return { need, flavor, outcome, replicas, autoscaler, billed: computeTotals([entry], prices) };
}

function diffWorkload(old: ComparedWorkload, current: ComparedWorkload, config: Config): WorkloadChange | undefined {
  const { shape } = current.workload;
  const changes = findChangedFields(
    getPodTemplate(old.object, old.workload.shape),
    getPodTemplate(current.object, shape),
  );
  const fields = changes.map(({ path }) => path);
  const billed = ({ entry: { flavor, outcome, replicas, autoscaler } }: ComparedWorkload): string =>
    JSON.stringify([flavor, outcome, replicas, autoscaler]);
  const admitted = ({ entry: { need, requests, outcome } }: ComparedWorkload): string =>
    JSON.stringify([need, requests, outcome === 'refused']);
  // Only admission has changed the pod. A Pod from a cluster is excluded, because its status also affects its requests.
  const isReadmitted = fields.length === 0 && !current.workload.status && admitted(old) !== admitted(current);
  if (fields.length === 0 && !isReadmitted && billed(old) === billed(current)) return undefined;

  const toResizeSubject = ({
    object,
    workload,
    entry,
    admissionContext = config.admissionContext,
  }: ComparedWorkload): PodInContext | undefined =>
    workload.pod && entry.need
      ? { object, workload, pod: workload.pod, options: { ...config, admissionContext } }
      : undefined;
  const [before, after] = fields.some(isResizeField) ? [toResizeSubject(old), toResizeSubject(current)] : [];
  const stored = before && after ? findStoredChanges(before, after, changes, config.cluster) : changes;
  return toWorkloadChange(current.entry, {
    change: 'changed',
    before: toBilling(old.entry, config),
    after: toBilling(current.entry, config),
    fields: fields.map(formatPath),
    rollout:
      isReadmitted && isChangedByAdmission(old, current)
        ? AT_NEXT_START
        : predictRollout(current.object, shape, stored),
    inPlace: before && after ? checkInPlaceResize(before, after, fields) : null,
  });
}

/**
 * Rules out the other causes of a changed pod with an unchanged template: a template from another workload
 * (`workloadRef`), and a container that a field outside the template adds.
 */
function isChangedByAdmission(old: ComparedWorkload, current: ComparedWorkload): boolean {
  const addedContainers = ({ workload: { shape } }: ComparedWorkload): string =>
    (shape.added ?? []).map(({ name }) => name).join();
  return current.workload.workloadRef === undefined && addedContainers(old) === addedContainers(current);
}
