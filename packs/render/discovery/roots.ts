import { groupBy } from '../../../policies/util/group-by';
import type { TargetCandidate } from './candidate';
import { collectUsedFiles, type TargetRender } from './render-candidates';

/** The candidates that a target is rendered from, with the results of all their renders. */
export interface TargetRoot {
  readonly candidates: readonly TargetCandidate[];
  /** The candidates' own renders come first, in the same order. */
  readonly renders: readonly TargetRender[];
  /**
   * The root is a chart whose default values are evidently not those that it is deployed with. The Applications that
   * it produces are then a guess too.
   */
  readonly isGuess?: boolean;
  /** The root is a chart that fails with its default values, or whose Applications do. */
  readonly lacksValues?: boolean;
  /** The real paths of the chart's values files that no target uses. */
  readonly unusedValues?: readonly string[];
  /** An assumption to tell the user about. */
  readonly notice?: string;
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
  candidates: readonly TargetCandidate[],
  render: (candidates: readonly TargetCandidate[]) => Promise<TargetRender[]>,
): Promise<TargetRoot[]> {
  const tried = new Map<TargetCandidate, RenderedCandidate>();
  for (;;) {
    const kept = keepUnused(candidates.flatMap((candidate) => tried.get(candidate) ?? []));
    const used = new Set(kept.flatMap(({ usedFiles }) => [...usedFiles]));
    const open = candidates.filter((candidate) => !tried.has(candidate) && !used.has(candidate.file ?? ''));
    if (open.length === 0) return renderClustersTogether(kept, render);
    const lowest = open.reduce((rank, candidate) => Math.min(rank, candidate.rank), Infinity);
    const tries = open
      .filter(({ rank }) => rank === lowest)
      .map(async (candidate) => {
        const renders = await render([candidate]);
        tried.set(candidate, {
          candidates: [candidate],
          renders,
          file: candidate.file,
          usedFiles: collectUsedFiles(renders),
        });
      });
    await Promise.all(tries);
  }
}

/** Keeps the candidates that no other one uses. From a cycle, it keeps the one that uses the most files. */
function keepUnused(tried: readonly RenderedCandidate[]): RenderedCandidate[] {
  const kept: RenderedCandidate[] = [];
  let left = tried;
  while (left.length > 0) {
    const users = groupByUsedFile(left);
    const free = left.filter((each) => users.get(each.file)?.every(({ user }) => user === each) ?? true);
    const chosen = free.length > 0 ? free : left.toSorted((a, b) => b.usedFiles.size - a.usedFiles.size).slice(0, 1);
    kept.push(...chosen);
    const [isChosen, usedByChosen] = [new Set(chosen), groupByUsedFile(chosen)];
    left = left.filter((each) => !isChosen.has(each) && !usedByChosen.has(each.file));
  }
  return kept;
}

function groupByUsedFile(
  candidates: readonly RenderedCandidate[],
): Map<string | undefined, { user: RenderedCandidate }[]> {
  const uses = candidates.flatMap((user) => [...user.usedFiles].map((file) => ({ file, user })));
  return groupBy(uses, ({ file }) => file);
}

/** Renders the files of one cluster's folder again, together, because each may define what another one needs. */
function renderClustersTogether(
  kept: readonly RenderedCandidate[],
  render: (candidates: readonly TargetCandidate[]) => Promise<TargetRender[]>,
): Promise<TargetRoot[]> {
  const groups = groupBy(kept, ({ candidates }) => candidates.map(({ name, folder }) => `${name}\0${folder}`).join());
  return Promise.all(
    [...groups.values()].map(async (group) => {
      const candidates = group.flatMap((root) => root.candidates);
      return group.length === 1 ? group[0] : { candidates, renders: await render(candidates) };
    }),
  );
}
