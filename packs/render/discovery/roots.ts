import { groupBy } from '../../../policies/util/group-by';
import type { TargetCandidate } from './candidate';
import { collectUsedFiles, type TargetRender } from './render-candidates';

/** The candidates that a target is rendered from, with the results of all their renders. */
export interface TargetRoot {
  readonly candidates: readonly TargetCandidate[];
  readonly renders: readonly TargetRender[];
}

interface RenderedCandidate extends TargetRoot {
  readonly file: string | undefined;
  readonly usedFiles: ReadonlySet<string>;
}

/**
 * Finds the candidates that nothing else deploys. Only a render shows which files a candidate uses, since it may
 * produce Applications. So candidates are rendered rank by rank, and those that another one uses are dropped, along
 * with their errors.
 */
export async function findRoots(
  entries: readonly TargetCandidate[],
  render: (entries: readonly TargetCandidate[]) => Promise<TargetRender[]>,
): Promise<TargetRoot[]> {
  const tried = new Map<TargetCandidate, RenderedCandidate>();
  for (;;) {
    const kept = keepUnused(entries.flatMap((candidate) => tried.get(candidate) ?? []));
    const used = new Set(kept.flatMap(({ usedFiles }) => [...usedFiles]));
    const open = entries.filter((candidate) => !tried.has(candidate) && !used.has(candidate.file ?? ''));
    if (open.length === 0) return renderClustersTogether(kept, render);
    const lowest = open.reduce((rank, candidate) => Math.min(rank, candidate.rank), Infinity);
    const tries = open
      .filter(({ rank }) => rank === lowest)
      .map(async (candidate) => {
        const parts = await render([candidate]);
        tried.set(candidate, {
          candidates: [candidate],
          renders: parts,
          file: candidate.file,
          usedFiles: collectUsedFiles(parts),
        });
      });
    await Promise.all(tries);
  }
}

/** Keeps the candidates that no other one uses. From a cycle, it keeps the one that uses the most files. */
function keepUnused(tried: readonly RenderedCandidate[]): RenderedCandidate[] {
  const kept: RenderedCandidate[] = [];
  let left = tried;
  const usedFiles = (user: RenderedCandidate, used: RenderedCandidate): boolean =>
    user !== used && used.file !== undefined && user.usedFiles.has(used.file);
  while (left.length > 0) {
    const rest = left;
    const free = rest.filter((each) => !rest.some((other) => usedFiles(other, each)));
    const chosen = free.length > 0 ? free : rest.toSorted((a, b) => b.usedFiles.size - a.usedFiles.size).slice(0, 1);
    kept.push(...chosen);
    left = rest.filter((each) => !chosen.some((other) => other === each || usedFiles(other, each)));
  }
  return kept;
}

/** Renders the files of one cluster's folder again, together, because each may define what another one needs. */
function renderClustersTogether(
  kept: readonly RenderedCandidate[],
  render: (entries: readonly TargetCandidate[]) => Promise<TargetRender[]>,
): Promise<TargetRoot[]> {
  const groups = groupBy(kept, ({ candidates }) => candidates.map(({ name, folder }) => `${name}\0${folder}`).join());
  return Promise.all(
    [...groups.values()].map(async (group) => {
      const entries = group.flatMap((root) => root.candidates);
      return group.length === 1 ? group[0] : { candidates: entries, renders: await render(entries) };
    }),
  );
}
