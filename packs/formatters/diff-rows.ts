import { groupBy } from '../../policies/util/group-by';
import type { Billing, WorkloadChange } from '../../policies/diff/diff';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeReplicas } from '../../policies/report/table';
import { formatGroupTitle } from './group-title';

export const CHANGE_HEADINGS = ['Workload', 'Change', 'Flavor', 'Replicas', 'Rolls the pods', 'In place'];

type ChangeInTarget = WorkloadChange & { readonly target?: string };

/** One row of the table in `podfit diff`: a workload, or one that changes in the same way in several targets. */
export interface ChangeGroup {
  readonly title: string;
  readonly changes: readonly [ChangeInTarget, ...ChangeInTarget[]];
}

function describeBeforeAndAfter({ before, after }: WorkloadChange, describe: (billing: Billing) => string): string[] {
  return [...new Set([before, after].flatMap((billing) => (billing ? describe(billing) : [])))];
}

function describeFlavorChange(change: WorkloadChange): string {
  const describe = ({ flavor, outcome }: Billing): string =>
    flavor ? describeFlavor(flavor) : outcome.replace('-', ' ');
  return describeBeforeAndAfter(change, describe).join(' → ');
}

function describeEffects({ rollout, inPlace }: WorkloadChange): string[] {
  const restarts = inPlace?.restarts.length ? `, restarts ${inPlace.restarts.join(', ')}` : '';
  return [
    rollout === null ? '-' : rollout.rolls ? 'yes' : `no: ${rollout.why}`,
    inPlace === null ? '-' : inPlace.allowed ? `yes${restarts}` : 'no',
  ];
}

/**
 * Groups the changes that come from one source and have the same effect. Within a group the namespace, a name's prefix
 * and an unchanged replica count may differ.
 */
export function groupChanges(workloads: readonly ChangeInTarget[]): ChangeGroup[] {
  const occurrences = new Map<string, number>();
  const groups = groupBy(workloads, (each) => {
    const { target, file, line, kind, part, change } = each;
    const replicas = describeBeforeAndAfter(each, describeReplicas);
    const shownCells = [change, describeFlavorChange(each), replicas.length > 1 && replicas, describeEffects(each)];
    const source = JSON.stringify([file, line, kind, part, shownCells]);
    // A Helm template has no line and may write several workloads into one target. Those must stay in separate rows.
    const occurrence = occurrences.get(`${source}${target ?? ''}`) ?? 0;
    occurrences.set(`${source}${target ?? ''}`, occurrence + 1);
    return target === undefined ? each : `${source}${occurrence}`;
  });
  return [...groups.values()].map((changes) => ({ title: formatGroupTitle(changes), changes }));
}

export function formatChangeRow({ title, changes }: ChangeGroup): string[] {
  const [first] = changes;
  const replicas = new Set(changes.map((each) => describeBeforeAndAfter(each, describeReplicas).join(' → ')));
  const ordered = [...replicas].sort((a, b) => parseInt(a) - parseInt(b));
  const counts = ordered.length > 2 ? `${ordered[0] ?? ''} to ${ordered.at(-1) ?? ''}` : ordered.join(', ');
  return [title, first.change, describeFlavorChange(first), counts, ...describeEffects(first)];
}
