import { groupBy } from '../../../policies/util/group-by';
import { peekText } from '../../../policies/kubernetes/field-reader';
import { mismatchesBetween, signatureOf, type Mismatch } from './mismatches';
import type { Picture } from './picture';
import { definitionOf, type Proposal } from './proposals';
import type { Sources } from './sources';

/** The sources, and what they render to. */
export interface State {
  readonly sources: Sources;
  readonly picture: Picture;
}

/** Finds the proposals that bring about what they should in every target, and change nothing else. */
export class Proof {
  readonly declined = new Map<Proposal, string>();
  /** With all that is proved so far. */
  state: State;
  proved: readonly Proposal[] = [];
  private unsteady: Set<string> | undefined;

  constructor(
    private readonly start: State,
    private readonly render: (sources: Sources) => Promise<Picture>,
  ) {
    this.state = start;
  }

  /** All at once, since most are right. Where a mismatch does not show whose fault it is, halving finds out. */
  async prove(proposals: readonly Proposal[]): Promise<void> {
    if (proposals.length === 0) return;
    const all = [...this.proved, ...proposals];
    const { sources, declined } = this.start.sources.with(all);
    if (proposals.some((each) => declined.has(each))) return this.goOnWithout(proposals, declined);

    const picture = await this.render(sources);
    const mismatches = await this.steadyOnes(mismatchesBetween(this.start.picture, picture, all));
    const [first] = mismatches;
    if (first === undefined) {
      [this.state, this.proved] = [{ sources, picture }, all];
      return;
    }
    const groups = groupBy(proposals, ({ object }): string | undefined => definitionOf(object) ?? '');
    const blamed = new Map<Proposal, string>();
    for (const mismatch of mismatches.toReversed()) {
      const own = mismatch.object && !mismatch.isNew ? groups.get(definitionOf(mismatch.object)) : undefined;
      for (const proposal of own ?? []) blamed.set(proposal, reasonFor(mismatch, all));
    }
    if (blamed.size > 0) return this.goOnWithout(proposals, blamed);
    if (groups.size === 1)
      return this.goOnWithout(proposals, new Map(proposals.map((each) => [each, reasonFor(first, all)])));
    const lists = [...groups.values()];
    await this.prove(lists.slice(0, lists.length >> 1).flat());
    await this.prove(lists.slice(lists.length >> 1).flat());
  }

  private goOnWithout(proposals: readonly Proposal[], reasons: ReadonlyMap<Proposal, string>): Promise<void> {
    for (const proposal of proposals) {
      const reason = reasons.get(proposal);
      if (reason !== undefined) this.declined.set(proposal, reason);
    }
    return this.prove(proposals.filter((each) => !reasons.has(each)));
  }

  /** What differs between two renders of the same files says nothing against an edit. Plain YAML never does. */
  private async steadyOnes(mismatches: readonly Mismatch[]): Promise<readonly Mismatch[]> {
    const mayVary = ({ object }: Mismatch): boolean => object !== undefined && definitionOf(object) === undefined;
    if (!mismatches.some(mayVary)) return mismatches;
    const { sources, picture } = this.start;
    const unsteady = (this.unsteady ??= new Set(
      mismatchesBetween(picture, await this.render(sources), []).map(signatureOf),
    ));
    return mismatches.filter((each) => !mayVary(each) || !unsteady.has(signatureOf(each)));
  }
}

function reasonFor({ target, object }: Mismatch, proposals: readonly Proposal[]): string {
  if (object === undefined) return `with the edit, ${target} would no longer render`;
  if (proposals.some((each) => each.object === object))
    return `${target} would override the edit, or change in more than it`;
  const title = [peekText(object.value, 'kind'), peekText(object.value, 'metadata', 'name')].join(' ').trim();
  return `the edit would also change ${title || 'an object'} in ${target}`;
}
