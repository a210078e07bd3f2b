import { groupBy } from '../../../policies/util/group-by';
import { peekText } from '../../../policies/kubernetes/field-reader';
import type { Renderer } from '../../render/tools/renderer';
import { findMismatches, getMismatchSignature, type RenderMismatch } from './mismatches';
import type { RenderSnapshot } from './snapshot';
import { getDefinitionKey } from './locate-edits';
import type { RenderedFix } from './rendered-fix';
import type { SourceFiles } from './source-files';

/** The source files with the edits accepted so far, and what they render to. */
export interface VerifiedState {
  readonly sources: SourceFiles;
  readonly snapshot: RenderSnapshot;
}

/**
 * Finds out, by rendering, which fixes have their planned effect in every target and change nothing else. Those end up
 * in `verified`, and the others in `rejected` with the reason.
 */
export class FixVerifier {
  readonly rejected = new Map<RenderedFix, string>();
  /** The state with all the fixes that are verified so far. */
  state: VerifiedState;
  verified: readonly RenderedFix[] = [];
  private randomMismatches: Set<string> | undefined;

  constructor(
    private readonly start: VerifiedState,
    private readonly render: (sources: SourceFiles) => Promise<RenderSnapshot>,
    private readonly renderer: Renderer | undefined,
  ) {
    this.state = start;
  }

  /**
   * Tries all the fixes in one render, because most are right. If a mismatch does not show which fix caused it, the
   * fixes are bisected.
   */
  async verify(fixes: readonly RenderedFix[]): Promise<void> {
    if (fixes.length === 0) return;
    const all = [...this.verified, ...fixes];
    const { sources, rejected } = this.start.sources.withEdits(all);
    if (fixes.some((each) => rejected.has(each))) return this.rejectAndContinue(fixes, rejected);

    const snapshot = await this.render(sources);
    const mismatches = await this.dropRandomMismatches(findMismatches(this.start.snapshot, snapshot, all));
    const [first] = mismatches;
    if (first === undefined) {
      [this.state, this.verified] = [{ sources, snapshot }, all];
      return;
    }
    const groups = groupBy(fixes, ({ object }): string | undefined => getDefinitionKey(object) ?? '');
    const blamed = new Map<RenderedFix, string>();
    for (const mismatch of mismatches.toReversed()) {
      const own = mismatch.object && !mismatch.isNew ? groups.get(getDefinitionKey(mismatch.object)) : undefined;
      for (const fix of own ?? []) blamed.set(fix, describeMismatch(mismatch, all));
    }
    if (blamed.size > 0) return this.rejectAndContinue(fixes, blamed);
    if (groups.size === 1)
      return this.rejectAndContinue(fixes, new Map(fixes.map((each) => [each, describeMismatch(first, all)])));
    const lists = [...groups.values()];
    await this.verify(lists.slice(0, lists.length >> 1).flat());
    await this.verify(lists.slice(lists.length >> 1).flat());
  }

  private rejectAndContinue(fixes: readonly RenderedFix[], reasons: ReadonlyMap<RenderedFix, string>): Promise<void> {
    for (const fix of fixes) {
      const reason = reasons.get(fix);
      if (reason !== undefined) this.rejected.set(fix, reason);
    }
    return this.verify(fixes.filter((each) => !reasons.has(each)));
  }

  /**
   * Drops mismatches that also occur between two renders of the unedited files, such as a chart's random values. They
   * are no evidence against an edit. Objects from plain YAML never vary, so their mismatches are kept.
   */
  private async dropRandomMismatches(mismatches: readonly RenderMismatch[]): Promise<readonly RenderMismatch[]> {
    const mayVary = ({ object }: RenderMismatch): boolean =>
      object !== undefined && getDefinitionKey(object) === undefined;
    if (!mismatches.some(mayVary)) return mismatches;
    const { sources, snapshot } = this.start;
    const render = (): Promise<RenderSnapshot> => this.render(sources);
    const randomMismatches = (this.randomMismatches ??= new Set(
      findMismatches(snapshot, await (this.renderer?.withFreshCharts(render) ?? render()), []).map(
        getMismatchSignature,
      ),
    ));
    return mismatches.filter((each) => !mayVary(each) || !randomMismatches.has(getMismatchSignature(each)));
  }
}

function describeMismatch({ target, object }: RenderMismatch, fixes: readonly RenderedFix[]): string {
  if (object === undefined) return `with the edit, ${target} would no longer render`;
  if (fixes.some((each) => each.object === object))
    return `${target} would override the edit, or change in more than it`;
  const title = [peekText(object.value, 'kind'), peekText(object.value, 'metadata', 'name')].join(' ').trim();
  return `the edit would also change ${title || 'an object'} in ${target}`;
}
