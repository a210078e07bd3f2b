import { groupBy } from '../util/group-by';
import { printable } from '../util/printable';
import type { Finding } from '../rules/finding';
import type { Workload } from '../workloads/workload';

/** Fewer findings than this are easier to read one by one. */
const MIN_GROUP_SIZE = 3;

export interface GroupableFinding {
  readonly finding: Finding;
  /** A finding that is about no workload is never grouped. */
  readonly workload?: Pick<Workload, 'title' | 'pod'>;
}

/**
 * Groups the findings that have one cause: their messages differ only in the names of the workload and its containers.
 * A host prints the first of each group in full, followed by `describeGroup`. Every item is in exactly one group.
 */
export function groupByCause<Item extends GroupableFinding>(items: readonly Item[]): [Item, ...Item[]][] {
  const groups = groupBy(items, (item) => (item.workload ? toCauseKey(item.finding, item.workload) : item));
  return [...groups.values()].flatMap((group) =>
    group.length >= MIN_GROUP_SIZE ? [group] : group.map((item): [Item] => [item]),
  );
}

/** Names the rest of a group, given the names of all members but the first. */
export function describeGroup(otherNames: readonly string[]): string {
  return printable(`The same holds for ${otherNames.length} more: ${otherNames.join(', ')}.`);
}

function toCauseKey({ rule, level, message }: Finding, { title, pod }: Pick<Workload, 'title' | 'pod'>): string {
  // A name that starts with a digit could not be told from a quantity.
  const names = (pod?.containers ?? []).map(({ name }) => name);
  const unnamed = message
    .replaceAll(printable(title), '')
    .replace(/\b[a-z][a-z\d-]*/g, (word) => (names.includes(word) ? `<${names.indexOf(word)}>` : word));
  return `${rule} ${level} ${unnamed}`;
}
