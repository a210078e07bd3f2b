import { groupBy } from '../../../policies/util/group-by';
import type { Entry } from './entry';
import { usesOf, type Part } from './follow';

/** The candidates that a target is rendered from, with the results of all their renders. */
export interface Start {
  readonly entries: readonly Entry[];
  readonly parts: readonly Part[];
}

interface Tried extends Start {
  readonly file: string | undefined;
  readonly uses: ReadonlySet<string>;
}

/**
 * Finds the candidates that nothing else deploys. Only a render shows which files a candidate uses, since it may
 * produce Applications. So candidates are rendered rank by rank, and those that another one uses are dropped, along
 * with their errors.
 */
export async function findStarts(
  entries: readonly Entry[],
  follow: (entries: readonly Entry[]) => Promise<Part[]>,
): Promise<Start[]> {
  const tried = new Map<Entry, Tried>();
  for (;;) {
    const kept = choose(entries.flatMap((entry) => tried.get(entry) ?? []));
    const used = new Set(kept.flatMap(({ uses }) => [...uses]));
    const open = entries.filter((entry) => !tried.has(entry) && !used.has(entry.file ?? ''));
    if (open.length === 0) return join(kept, follow);
    const lowest = open.reduce((rank, entry) => Math.min(rank, entry.rank), Infinity);
    const tries = open
      .filter(({ rank }) => rank === lowest)
      .map(async (entry) => {
        const parts = await follow([entry]);
        tried.set(entry, { entries: [entry], parts, file: entry.file, uses: usesOf(parts) });
      });
    await Promise.all(tries);
  }
}

/** Keeps the candidates that no other one uses. From a cycle, it keeps the one that uses the most files. */
function choose(tried: readonly Tried[]): Tried[] {
  const kept: Tried[] = [];
  let left = tried;
  const uses = (user: Tried, used: Tried): boolean =>
    user !== used && used.file !== undefined && user.uses.has(used.file);
  while (left.length > 0) {
    const rest = left;
    const free = rest.filter((each) => !rest.some((other) => uses(other, each)));
    const chosen = free.length > 0 ? free : rest.toSorted((a, b) => b.uses.size - a.uses.size).slice(0, 1);
    kept.push(...chosen);
    left = rest.filter((each) => !chosen.some((other) => other === each || uses(other, each)));
  }
  return kept;
}

/** Renders the files of one cluster's folder again, together, because each may define what another one needs. */
function join(kept: readonly Tried[], follow: (entries: readonly Entry[]) => Promise<Part[]>): Promise<Start[]> {
  const groups = groupBy(kept, ({ entries }) => entries.map(({ name, folder }) => `${name}\0${folder}`).join());
  return Promise.all(
    [...groups.values()].map(async (group) => {
      const entries = group.flatMap((start) => start.entries);
      return group.length === 1 ? group[0] : { entries, parts: await follow(entries) };
    }),
  );
}
