import { groupBy } from '../util/group-by';
import { printable } from '../util/printable';
import { listSome } from '../util/words';
import { titleOf, type Identity } from '../workloads/identity';
import type { Origin } from '../workloads/place';

const MOST_TARGETS = 6;
const MOST_IN_A_MESSAGE = 50;
const MOST_WORKLOADS = 3;

/** With `--render`, the targets that a finding or an error applies to. */
export interface OfTargets {
  readonly targets?: readonly string[];
  /** Other workloads from the same source with the same finding. Absent if the targets already identify them. */
  readonly alsoFor?: readonly string[];
}

interface Shareable extends Origin {
  readonly rule: string;
  readonly level: string;
  readonly message: string;
  readonly workload: Identity & Origin & { readonly target?: string };
}

/**
 * Merges the findings that one source line causes in several targets into one, even if the workload has a different
 * name or namespace in each.
 */
export function mergeShared<Item extends Shareable>(findings: readonly Item[]): (Item & OfTargets)[] {
  const groups = groupBy(findings, ({ rule, level, message, file, line, workload }) => {
    const unnamed = message.replaceAll(titleOf(workload), '');
    return JSON.stringify([rule, level, unnamed, file, line, workload.file, workload.line]);
  });
  return [...groups.values()].map((group) => {
    const targets = [...new Set(group.flatMap(({ workload }) => workload.target ?? []))];
    const others = [...new Set(group.map(({ workload }) => titleOf(workload)))].slice(1);
    // A workload from a Helm template has no line, and one template may produce any number of workloads.
    const isTold = others.length === 0 || (group.length === targets.length && group[0].workload.line !== undefined);
    return { ...group[0], targets, ...(!isTold && { alsoFor: others }) };
  });
}

/** Returns text such as "In 2 targets: prod, staging", or undefined without `--render`. */
export function describeTargets({ targets, alsoFor }: OfTargets, most = MOST_TARGETS): string | undefined {
  if (targets === undefined) return undefined;
  const names = listSome(targets, most);
  const also = alsoFor === undefined ? '' : `Also for ${listSome(alsoFor, MOST_WORKLOADS)}. `;
  return printable(also + (targets.length === 1 ? `In target ${names}` : `In ${targets.length} targets: ${names}`));
}

/** For formats with a single text for each finding. The targets come first, because a message may end in a command. */
export function messageWithTargets(item: OfTargets & { readonly message: string }): string {
  const targets = describeTargets(item, MOST_IN_A_MESSAGE);
  return targets === undefined ? item.message : `${targets}. ${item.message}`;
}
