import { groupBy } from '../../../policies/util/group-by';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { mismatchesBetween, signatureOf, type Mismatch } from './mismatches';
import type { Picture } from './picture';
import { definitionKeyOf } from './locate-edits';
import type { RenderedFix } from './rendered-fix';
import type { Sources } from './sources';

/** The source files with the edits accepted so far, and what they render to. */
export interface State {
  readonly sources: Sources;
  readonly snapshot: Picture;
}

/**
 * Finds out, by rendering, which fixes have their planned effect in every target and change nothing else. Those end up
 * in `verified`, and the others in `rejected` with the reason.
 */
export class Proof {
  readonly declined = new Map<RenderedFix, string>();
  /** The state with all the fixes that are verified so far. */
  state: State;
  proved: readonly RenderedFix[] = [];
  private unsteady: Set<string> | undefined;

  constructor(
    private readonly start: State,
    private readonly render: (sources: Sources) => Promise<Picture>,
  ) {
    this.state = start;
  }

  /**
   * Tries all the fixes in one render, because most are right. If a mismatch does not show which fix caused it, the
   * fixes are bisected.
   */
  async prove(fixes: readonly RenderedFix[]): Promise<void> {
    if (fixes.length === 0) return;
    const all = [...this.proved, ...fixes];
    const { sources, declined } = this.start.sources.with(all);
    if (fixes.some((each) => declined.has(each))) return this.goOnWithout(fixes, declined);

    const snapshot = await this.render(sources);
    const mismatches = await this.steadyOnes(mismatchesBetween(this.start.snapshot, snapshot, all));
    const [first] = mismatches;
    if (first === undefined) {
      [this.state, this.proved] = [{ sources, snapshot }, all];
      return;
    }
    const groups = groupBy(fixes, ({ object }): string | undefined => definitionKeyOf(object) ?? '');
    const blamed = new Map<RenderedFix, string>();
    for (const mismatch of mismatches.toReversed()) {
      const own = mismatch.object && !mismatch.isNew ? groups.get(definitionKeyOf(mismatch.object)) : undefined;
      for (const fix of own ?? []) blamed.set(fix, reasonFor(mismatch, all));
    }
    if (blamed.size > 0) return this.goOnWithout(fixes, blamed);
    if (groups.size === 1) return this.goOnWithout(fixes, new Map(fixes.map((each) => [each, reasonFor(first, all)])));
    const lists = [...groups.values()];
    await this.prove(lists.slice(0, lists.length >> 1).flat());
    await this.prove(lists.slice(lists.length >> 1).flat());
  }

  private goOnWithout(fixes: readonly RenderedFix[], reasons: ReadonlyMap<RenderedFix, string>): Promise<void> {
    for (const fix of fixes) {
      const reason = reasons.get(fix);
      if (reason !== undefined) this.declined.set(fix, reason);
    }
    return this.prove(fixes.filter((each) => !reasons.has(each)));
  }

  /**
   * Drops mismatches that also occur between two renders of the unedited files, such as a chart's random values. They
   * are no evidence against an edit. Objects from plain YAML never vary, so their mismatches are kept.
   */
  private async steadyOnes(mismatches: readonly Mismatch[]): Promise<readonly Mismatch[]> {
    const mayVary = ({ object }: Mismatch): boolean => object !== undefined && definitionKeyOf(object) === undefined;
    if (!mismatches.some(mayVary)) return mismatches;
    const { sources, snapshot } = this.start;
    const unsteady = (this.unsteady ??= new Set(
      mismatchesBetween(snapshot, await this.render(sources), []).map(signatureOf),
    ));
    return mismatches.filter((each) => !mayVary(each) || !unsteady.has(signatureOf(each)));
  }
}

function reasonFor({ target, object }: Mismatch, fixes: readonly RenderedFix[]): string {
  if (object === undefined) return `with the edit, ${target} would no longer render`;
  if (fixes.some((each) => each.object === object))
    return `${target} would override the edit, or change in more than it`;
  const title = [peekText(object.value, 'kind'), peekText(object.value, 'metadata', 'name')].join(' ').trim();
  return `the edit would also change ${title || 'an object'} in ${target}`;
}
