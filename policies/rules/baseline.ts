import { groupBy } from '../util/group-by';
import { getAmount, type ResourceList } from '../kubernetes/pod';
import { formatQuantity, max } from '../kubernetes/quantity';
import { DEFAULT_NAMESPACE, formatTitle, type Identity } from '../workloads/identity';

// A baseline lists the findings that a project already had when it adopted podfit, so that only new ones count.
//
// An entry is a rule, a workload and the workload's size. With the entry `flavor-cap`, `Deployment shop/web`, 14 CPUs,
// that finding is an info while the pod needs at most 14 CPUs, whichever file holds it. At 16 it is an error again.
//
// Entries are kept in sections, one for each stack, app, target or set of files that wrote some. A run that has a
// section reads only that one, so that production's entry does not excuse the same workload in staging. Any other run
// reads them all.

/** Stands for one finding. */
export interface BaselineEntry {
  readonly rule: string;
  /** A title such as `Deployment shop/web`. For a budget, it is the path in the settings. */
  readonly workload: string;
  /** What the pod needed. For a budget or a quota, it is the totals that were too high. */
  readonly size: ResourceList;
}

export type BaselineSections = ReadonlyMap<string, readonly BaselineEntry[]>;

/** What one run found, for one section. */
export interface BaselineRecord {
  readonly entries: readonly BaselineEntry[];
  /** The titles of everything that the run checked, with or without findings. */
  readonly checked: ReadonlySet<string>;
}

/** `uncovered` is a sentence that says why an entry for the same rule and workload does not apply. */
export type BaselineVerdict = 'covered' | { readonly uncovered: string };

export class Baseline {
  private readonly indexes = new Map<string | undefined, Map<string, BaselineEntry[]>>();
  private readonly records = new Map<string, BaselineRecord>();

  /** `section` is the run's own. While `isRecording`, every finding is covered, and kept for `takeRecords`. */
  constructor(
    private readonly sections: BaselineSections,
    private readonly section: string,
    readonly isRecording = false,
  ) {}

  /**
   * Compares what a run found with the stored entries. Each entry covers one finding, so a second one of the same rule
   * and name counts. The result lacks the findings that have no entry at all.
   */
  compare(found: BaselineRecord, section = this.section): Map<BaselineEntry, BaselineVerdict> {
    if (this.isRecording) {
      const earlier = this.records.get(section);
      const entries = mergeEntries(earlier?.entries ?? [], found.entries);
      this.records.set(section, { entries, checked: new Set([...(earlier?.checked ?? []), ...found.checked]) });
      return new Map(found.entries.map((entry) => [entry, 'covered']));
    }
    const stored = this.indexSection(this.sections.has(section) ? section : undefined);
    return new Map([...groupBy(found.entries, toKey)].flatMap(([key, group]) => matchEntries(group, stored.get(key))));
  }

  /** Returns what was recorded, by section, and starts afresh. */
  takeRecords(): Map<string, BaselineRecord> {
    const records = new Map(this.records);
    this.records.clear();
    return records;
  }

  private indexSection(section: string | undefined): Map<string, BaselineEntry[]> {
    const entries = (): BaselineEntry[] =>
      [...this.sections].flatMap(([name, list]) => ((section ?? name) === name ? list : []));
    const index = this.indexes.get(section) ?? groupBy(entries().sort(compareEntries), toKey);
    this.indexes.set(section, index);
    return index;
  }
}

/** Names an object the same way in every host and run, even if Pulumi gives it a new random suffix each time. */
export function formatBaselineTitle({ kind, namespace, name, part, resource }: Identity): string {
  const stableName = resource?.generatedName ? name.replace(resource.generatedName, () => resource.name) : name;
  return formatTitle({ kind, namespace: namespace ?? DEFAULT_NAMESPACE, name: stableName, part });
}

/** Returns entries that cover whatever either list covers. */
export function mergeEntries(first: readonly BaselineEntry[], second: readonly BaselineEntry[]): BaselineEntry[] {
  const largestFirst = (entries: readonly BaselineEntry[]): Map<string, BaselineEntry[]> =>
    groupBy(entries.toSorted(compareEntries).reverse(), toKey);
  const merged = largestFirst(first);
  for (const [key, group] of largestFirst(second)) {
    const others = merged.get(key) ?? [];
    merged.set(key, [...group.map((entry, at) => widen(entry, others[at])), ...others.slice(group.length)]);
  }
  return [...merged.values()].flat();
}

/** Orders entries by workload, then by rule, then from the smallest to the largest. */
export function compareEntries(a: BaselineEntry, b: BaselineEntry): number {
  const compare = <Value>(x: Value, y: Value): number => Number(x > y) - Number(x < y);
  const bySize = (): number | undefined =>
    listResources(a, b)
      .map((key) => compare(getAmount(a.size, key), getAmount(b.size, key)))
      .find((order) => order !== 0);
  return compare(a.workload, b.workload) || compare(a.rule, b.rule) || (bySize() ?? 0);
}

export function formatEntrySize({ size }: BaselineEntry): Record<string, string> {
  const format = (key: string): string =>
    formatQuantity(getAmount(size, key), /memory|storage/.test(key) ? key : 'cpu');
  return Object.fromEntries([...size.keys()].sort().map((key) => [key, format(key)]));
}

function toKey({ rule, workload }: BaselineEntry): string {
  return `${rule} ${workload}`;
}

function listResources(a: BaselineEntry, b: BaselineEntry): string[] {
  return [...new Set([...a.size.keys(), ...b.size.keys()])].sort();
}

function widen(entry: BaselineEntry, other = entry): BaselineEntry {
  const larger = (key: string): [string, bigint] => [key, max(getAmount(entry.size, key), getAmount(other.size, key))];
  return { ...entry, size: new Map(listResources(entry, other).map(larger)) };
}

function hasGrown(now: BaselineEntry, before: BaselineEntry): boolean {
  return [...now.size].some(([key, amount]) => amount > getAmount(before.size, key));
}

/**
 * Gives each finding, largest first, the smallest entry that covers it. Equal findings are all covered or none is,
 * so that the result does not depend on the order of the input. `stored` is sorted.
 */
function matchEntries(found: BaselineEntry[], stored: BaselineEntry[] = []): [BaselineEntry, BaselineVerdict][] {
  let unused = stored;
  const largest = stored.at(-1);
  if (largest === undefined) return [];
  const equals = groupBy(found.sort(compareEntries).reverse(), (each) => JSON.stringify(formatEntrySize(each)));
  return [...equals.values()].flatMap((group) => {
    const [now] = group;
    const fitting = new Set(unused.filter((entry) => !hasGrown(now, entry)).slice(0, group.length));
    const isCovered = fitting.size === group.length;
    if (isCovered) unused = unused.filter((entry) => !fitting.has(entry));
    const verdict = isCovered ? 'covered' : { uncovered: describeUncovered(now, unused.at(-1) ?? largest) };
    return group.map((entry): [BaselineEntry, BaselineVerdict] => [entry, verdict]);
  });
}

function describeUncovered(now: BaselineEntry, before: BaselineEntry): string {
  if (!hasGrown(now, before)) return 'The baseline has fewer such findings under this name.';
  const size = Object.entries(formatEntrySize(before)).map((pair) => pair.join(' '));
  return `The baseline no longer covers it, because it has grown${size.length > 0 ? ` from ${size.join(', ')}` : ''}.`;
}
