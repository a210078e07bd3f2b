import { menderFor, sizerFor } from '../../../policies';
import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { valueAt } from '../../../policies/util/json';
import { listSome } from '../../../policies/util/words';
import { describeFlavor } from '../../../policies/platforms/describe';
import type { Config } from '../../../policies/settings/config';
import { flavorEdits } from '../../../policies/sizing/edits';
import type { Sizing } from '../../../policies/sizing/sizing';
import type { Deployed, Picture } from './picture';
import type { State } from './proof';
import { definitionOf, inDefinition, rivalsAmong, whereWritten, type Proposal, type Wish } from './proposals';
import type { SourceEdit } from './sources';

/** What to try, and what is ruled out before any render. */
export interface Plan {
  readonly proposals: readonly Proposal[];
  readonly declined: ReadonlyMap<Wish, string>;
  /** Those whose ways out the engine itself leaves to a person. */
  readonly idle?: readonly Wish[];
}

/** Whether the run was asked about an object. All others must stay as they are, or at least stay right. */
export type IsAsked = (object: Deployed) => boolean;

/** The ways out of the rules' findings. A flavor that is written already is kept right in the same step. */
export function planMends(
  { picture, sources }: State,
  rules: readonly string[],
  isAsked: IsAsked,
  config: Config,
): Plan {
  const menders = new Map(picture.targets.map(({ name, inventory }) => [name, menderFor(inventory, config, rules)]));
  const mends = picture.objects.flatMap((object) =>
    object.items.flatMap((item): Wish | [] => {
      const mend = isAsked(object) ? menders.get(object.target)?.(item, object.value) : undefined;
      const isNewFlavor = ({ path }: Edit): boolean =>
        config.platform.profile.written.includes(String(path.at(-1))) &&
        valueAt(object.value, [...item.root, ...path]) == null;
      return mend ? { object, item, mend, edits: mend.edits.filter((edit) => !isNewFlavor(edit)) } : [];
    }),
  );
  const wishes = mends.filter(({ mend }) => mend?.taken.length);
  const { proposals, declined } = planOf(wishes, (wish) => whereWritten(wish, sources));
  const rivals = rivalsAmong(proposals);
  for (const [proposal, rival] of rivals)
    declined.set(
      proposal,
      `${[proposal.object.target, rival.object.target].sort().join(' and ')} need different changes`,
    );
  return {
    proposals: proposals.filter((each) => !rivals.has(each)),
    declined,
    idle: mends.filter((each) => !wishes.includes(each)),
  };
}

/** A flavor goes into an object's definition, where all targets that deploy it want the same edits. */
export function planFlavors(picture: Picture, isAsked: IsAsked, config: Config): Plan {
  const sizers = new Map(picture.targets.map(({ name, inventory }) => [name, sizerFor(inventory, config)]));
  const all = picture.objects.flatMap((object) =>
    object.items.flatMap((item) => {
      const sizing = sizers.get(object.target)?.(item);
      return sizing ? { object, item, edits: flavorEdits(sizing), flavor: describeResult(sizing) } : [];
    }),
  );
  const users = groupBy(all, ({ object, item }) => {
    const definition = definitionOf(object, item);
    return definition === undefined ? item : `${definition}${item.workload.part ?? ''}`;
  });

  const [agreed, disputed] = [[] as Wish[], new Map<Wish, string>()];
  for (const wishes of users.values()) {
    const due = wishes.filter(({ edits }) => edits.length > 0);
    if (!due.some(({ object }) => isAsked(object))) continue;
    const isAgreed = new Set(wishes.map(({ edits }) => JSON.stringify(edits))).size === 1;
    const reason = isAgreed ? undefined : describeDispute(wishes);
    if (reason === undefined) agreed.push(...due);
    else for (const wish of due) disputed.set(wish, reason);
  }
  const { proposals, declined } = planOf(agreed, inDefinition);
  return { proposals, declined: new Map([...disputed, ...declined]) };
}

function planOf(
  wishes: readonly Wish[],
  locate: (wish: Wish) => SourceEdit[] | string,
): { proposals: Proposal[]; declined: Map<Wish, string> } {
  const declined = new Map<Wish, string>();
  const proposals = wishes.flatMap((wish) => {
    const sourceEdits = locate(wish);
    if (typeof sourceEdits !== 'string') return { ...wish, sourceEdits };
    declined.set(wish, sourceEdits);
    return [];
  });
  return { proposals, declined };
}

function describeResult({ flavor }: Sizing): string {
  return flavor === null ? 'no flavor' : describeFlavor(flavor);
}

function describeDispute(wishes: readonly (Wish & { readonly flavor: string })[]): string {
  const targetsOf = (some: readonly Wish[]): string =>
    listSome([...new Set(some.map(({ object }) => object.target))], 2);
  const flavors = [...new Set(wishes.map(({ flavor }) => flavor))];
  if (flavors.length > 1) {
    const shares = flavors
      .slice(0, 3)
      .map((flavor) => `${flavor} in ${targetsOf(wishes.filter((each) => each.flavor === flavor))}`);
    return `its targets differ (${shares.join('; ')}${flavors.length > 3 ? '; …' : ''})`;
  }
  const first = JSON.stringify(wishes.find(({ edits }) => edits.length > 0)?.edits);
  return `the edit would be wrong for ${targetsOf(wishes.filter(({ edits }) => JSON.stringify(edits) !== first))}`;
}
