import type { RenderRun } from '../render/run';
import { PinnedRevisions } from './pinned-revisions';
import { RandomValues } from './random-values';
import type { Revision, SideReaders } from './read-revision';

/** A chart that holds Applications can hide one more random value or branch at each level. */
const MAX_PASSES = 4;

/**
 * Renders both sides of a diff. Only a comparison shows which charts changed and which sources moved to another branch,
 * so the sides may be read again with that knowledge. A second pass runs no tool on an input that the first has seen.
 */
export async function renderSides(
  run: RenderRun,
  base: string | undefined,
  { readAfter, readBefore }: SideReaders,
): Promise<[Revision, Revision]> {
  const pinned = (run.ownRevisions.provider = new PinnedRevisions(run, base));
  const random = new RandomValues(run.renderer);
  for (let pass = 1; ; pass++) {
    const [after, newRenders] = await run.renderer.track(() => readAfter(pinned));
    const [before, oldRenders] = await run.renderer.track(() => readBefore(pinned, after));
    const mustRepeat =
      pass < MAX_PASSES &&
      (pinned.noteMovedBranches(before.targets, after.targets) || (await random.mask(oldRenders, newRenders)));
    if (!mustRepeat) return [before, after];
  }
}
