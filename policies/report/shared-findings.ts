import { groupBy } from '../util/group-by';
import { printable } from '../util/printable';
import { listSome } from '../util/words';
import { formatTitle, type Identity } from '../workloads/identity';
import type { Origin } from '../workloads/place';

const MAX_TARGETS = 6;
const MAX_TARGETS_IN_MESSAGE = 50;
const MAX_WORKLOADS = 3;

/** With `--render`, the targets that a finding or an error applies to. */
export interface WithTargets {
  readonly targets?: readonly string[];
  /** Other workloads from the same source with the same finding. Absent if the targets already identify them. */
  readonly alsoFor?: readonly string[];
}

interface WorkloadFinding extends Origin {
  readonly rule: string;
  readonly level: string;
  readonly message: string;
  readonly workload: Identity & Origin & { readonly target?: string };
}

/**
 * Merges the findings that one source line causes in several targets into one, even if the workload has a different
 * name or namespace in each.
 */
export function mergeSharedFindings<Item extends WorkloadFinding>(findings: readonly Item[]): (Item & WithTargets)[] {
  const groups = groupBy(findings, ({ rule, level, message, file, line, workload }) => {
    const unnamed = message.replaceAll(formatTitle(workload), '');
    return JSON.stringify([rule, level, unnamed, file, line, workload.file, workload.line]);
  });
  return [...groups.values()].map((group) => {
    const targets = [...new Set(group.flatMap(({ workload }) => workload.target ?? []))];
    const others = [...new Set(group.map(({ workload }) => formatTitle(workload)))].slice(1);
    // A workload from a Helm template has no line, and one template may produce any number of workloads.
    const targetsIdentifyWorkloads =
      others.length === 0 || (group.length === targets.length && group[0].workload.line !== undefined);
    return { ...group[0], targets, ...(!targetsIdentifyWorkloads && { alsoFor: others }) };
  });
}

/** Returns text such as "In 2 targets: prod, staging", or undefined without `--render`. */
export function describeTargets({ targets, alsoFor }: WithTargets, max = MAX_TARGETS): string | undefined {
  if (targets === undefined) return undefined;
  const names = listSome(targets, max);
  const also = alsoFor === undefined ? '' : `Also for ${listSome(alsoFor, MAX_WORKLOADS)}. `;
  return printable(also + (targets.length === 1 ? `In target ${names}` : `In ${targets.length} targets: ${names}`));
}

/** For formats with a single text for each finding. The targets come first, because a message may end in a command. */
export function messageWithTargets(item: WithTargets & { readonly message: string }): string {
  const targets = describeTargets(item, MAX_TARGETS_IN_MESSAGE);
  return targets === undefined ? item.message : `${targets}. ${item.message}`;
}
