import { groupBy } from '../../../policies/util/group-by';
import type { Renderer } from '../../render/tools/renderer';
import { findMismatches, findRandomFields, type RandomFields, type RenderMismatch } from './mismatches';
import { makeFieldKey } from './shared-fields';
import { describeObject, type RenderSnapshot } from './snapshot';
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
  private randomFields: RandomFields | undefined;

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
    const mismatches = await this.compare(snapshot, all);
    const [first] = mismatches;
    if (first === undefined) {
      [this.state, this.verified] = [{ sources, snapshot }, all];
      return;
    }
    const groups = groupBy(fixes, getSourceKey);
    const blamed = new Map<RenderedFix, string>();
    for (const mismatch of mismatches.toReversed()) {
      const { object, isNew } = mismatch;
      const own = fixes.find((fix) => fix.object === object);
      const key = own ? getSourceKey(own) : object && !isNew && getDefinitionKey(object);
      for (const fix of (key && groups.get(key)) || []) blamed.set(fix, describeMismatch(mismatch, all));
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

  /** A chart's random values are no evidence against an edit. They are looked for only once a chart's output differs. */
  private async compare(snapshot: RenderSnapshot, fixes: readonly RenderedFix[]): Promise<RenderMismatch[]> {
    const { sources, snapshot: before } = this.start;
    const mismatches = findMismatches(before, snapshot, fixes, this.randomFields);
    const isTemplated = ({ object }: RenderMismatch): boolean =>
      object !== undefined && getDefinitionKey(object) === undefined;
    if (this.randomFields || !mismatches.some(isTemplated)) return mismatches;
    const render = (): Promise<RenderSnapshot> => this.render(sources);
    this.randomFields = findRandomFields(before, await (this.renderer?.withFreshCharts(render) ?? render()));
    return findMismatches(before, snapshot, fixes, this.randomFields);
  }
}

/** Fixes with the same key stand or fall together: they are for one definition, or edit the same Helm value. */
function getSourceKey({ object, sourceEdits }: RenderedFix): string {
  return getDefinitionKey(object) ?? sourceEdits.map(makeFieldKey).sort().join();
}

function describeMismatch({ target, object }: RenderMismatch, fixes: readonly RenderedFix[]): string {
  if (object === undefined) return `with the edit, ${target} would no longer render`;
  if (fixes.some((each) => each.object === object))
    return `${target} would override the edit, or change in more than it`;
  return `the edit would also change ${describeObject(object.value)} in ${target}`;
}
