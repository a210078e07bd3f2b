import { groupBy } from '../../policies/util/group-by';
import type { Billing, WorkloadChange } from '../../policies/diff/diff';
import { describeFlavor } from '../../policies/platforms/describe';
import { describeReplicas } from '../../policies/report/table';
import { titleOf } from '../../policies/workloads/identity';

export const CHANGE_HEADINGS = ['Workload', 'Change', 'Flavor', 'Replicas', 'Rolls the pods', 'In place'];

type TargetsChange = WorkloadChange & { readonly target?: string };

/** One row of the table in `podfit diff`: a workload, or one that changes in the same way in several targets. */
export interface SharedChange {
  readonly title: string;
  readonly changes: readonly [TargetsChange, ...TargetsChange[]];
}

function beforeAndAfter({ before, after }: WorkloadChange, describe: (billing: Billing) => string): string[] {
  return [...new Set([before, after].flatMap((billing) => (billing ? describe(billing) : [])))];
}

function flavorsOf(change: WorkloadChange): string {
  const describe = ({ flavor, outcome }: Billing): string =>
    flavor ? describeFlavor(flavor) : outcome.replace('-', ' ');
  return beforeAndAfter(change, describe).join(' → ');
}

function effectsOf({ rollout, inPlace }: WorkloadChange): string[] {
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
export function shareChanges(workloads: readonly TargetsChange[]): SharedChange[] {
  const turns = new Map<string, number>();
  const groups = groupBy(workloads, (each) => {
    const { target, file, line, kind, part, change } = each;
    const replicas = beforeAndAfter(each, describeReplicas);
    const told = [change, flavorsOf(each), replicas.length > 1 && replicas, effectsOf(each)];
    const source = JSON.stringify([file, line, kind, part, told]);
    // A Helm template has no line and may write several workloads into one target. Those must stay in separate rows.
    const turn = turns.get(`${source}${target ?? ''}`) ?? 0;
    turns.set(`${source}${target ?? ''}`, turn + 1);
    return target === undefined ? each : `${source}${turn}`;
  });
  return [...groups.values()].map((changes) => ({ title: sharedTitle(changes), changes }));
}

function sharedTitle([first, ...others]: SharedChange['changes']): string {
  const namespace = others.every((other) => other.namespace === first.namespace) ? first.namespace : null;
  return titleOf({ ...first, namespace, name: others.reduce((name, other) => inCommon(name, other.name), first.name) });
}

/** `dev-web` and `prod-web` give `*-web`. */
function inCommon(name: string, other: string): string {
  if (name === other) return name;
  const [own, others] = [name.split('-'), other.split('-')];
  const head = own.findIndex((word, index) => word !== others[index]);
  const tail = own.toReversed().findIndex((word, index) => word !== others.at(-1 - index));
  // One name may be the other with a prefix or a suffix.
  if (tail < 0) return `*${name}`.replace('**', '*');
  if (head < 0) return `${name}*`.replace('**', '*');
  return [...own.slice(0, head), '*', ...own.slice(own.length - tail)].join('-');
}

export function changeRow({ title, changes }: SharedChange): string[] {
  const [first] = changes;
  const replicas = new Set(changes.map((each) => beforeAndAfter(each, describeReplicas).join(' → ')));
  const ordered = [...replicas].sort((a, b) => parseInt(a) - parseInt(b));
  const counts = ordered.length > 2 ? `${ordered[0] ?? ''} to ${ordered.at(-1) ?? ''}` : ordered.join(', ');
  return [title, first.change, flavorsOf(first), counts, ...effectsOf(first)];
}
