import { createFixer } from '../../../policies';
import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { getValueAt } from '../../../policies/util/json';
import { listSome } from '../../../policies/util/words';
import type { WorkloadFix } from '../../../policies/fix/workload-fix';
import { describeFlavor } from '../../../policies/platforms/describe';
import type { Config } from '../../../policies/settings/config';
import { getDefinitionKey, findConflicts, locateAtOrigin, locateInDefinition } from './locate-edits';
import type { DeployedObject, RenderSnapshot } from './snapshot';
import type { VerifiedState } from './verifier';
import { skipRenderedFix, toRenderedFix, type RenderedFix } from './rendered-fix';
import type { SourceEdit } from './source-files';

/** The fixes of one pass of `fix --render`: those to verify by rendering, and those that are already ruled out. */
export interface FixPlan {
  readonly candidates: readonly RenderedFix[];
  readonly skipped: readonly RenderedFix[];
}

/** Whether the user asked to fix this object. Any other object must stay unchanged, or at least stay correct. */
export type IsRequested = (object: DeployedObject) => boolean;

/** Plans the rules' suggestions. An existing flavor annotation is updated with them, and a new one waits its turn. */
export function planSuggestions(
  { snapshot, sources }: VerifiedState,
  rules: readonly string[],
  isRequested: IsRequested,
  config: Config,
): FixPlan {
  const fixes = planEachWorkload(snapshot, snapshot.objects.filter(isRequested), rules, config)
    .filter(({ fix }) => fix.applied.length + fix.skipped.length > 0)
    .map(({ fix, object }): RenderedFix => {
      const isNewFlavor = ({ path }: Edit): boolean =>
        config.platform.profile.writtenKeys.includes(String(path.at(-1))) &&
        getValueAt(object.value, [...fix.item.root, ...path]) == null;
      return { ...toRenderedFix(fix, object, sources), desiredEdits: fix.edits.filter((edit) => !isNewFlavor(edit)) };
    });
  const { candidates, skipped } = locateSourceEdits(
    fixes.filter(({ applied }) => applied.length > 0),
    (fix) => locateAtOrigin(fix, sources),
  );
  const conflicts = findConflicts(candidates);
  const conflicting = [...conflicts].map(([fix, other]) =>
    skipRenderedFix(fix, `${[fix.object.target, other.object.target].sort().join(' and ')} need different changes`),
  );
  return {
    candidates: candidates.filter((fix) => !conflicts.has(fix)),
    skipped: [...skipped, ...conflicting, ...fixes.filter(({ applied }) => applied.length === 0)],
  };
}

/** Plans the flavors. One is written into an object's definition only if all targets that deploy it need the same. */
export function planFlavors({ snapshot, sources }: VerifiedState, isRequested: IsRequested, config: Config): FixPlan {
  const byDefinition = groupBy(
    planEachWorkload(snapshot, snapshot.objects, [], config),
    ({ object, fix: { item } }) => {
      const definition = getDefinitionKey(object, item);
      return definition === undefined ? item : `${definition}${item.workload.part ?? ''}`;
    },
  );

  const agreed: RenderedFix[] = [];
  const disputed: RenderedFix[] = [];
  for (const uses of byDefinition.values()) {
    const pending = uses.filter(({ fix }) => fix.edits.length > 0);
    if (!pending.some(({ object }) => isRequested(object))) continue;
    const fixes = pending.map(({ fix, object }) => toRenderedFix(fix, object, sources));
    const isAgreed = new Set(uses.map(({ fix }) => JSON.stringify(fix.edits))).size === 1;
    const skipReason = isAgreed ? undefined : describeDisagreement(uses);
    if (skipReason === undefined) agreed.push(...fixes);
    else disputed.push(...fixes.map((fix) => skipRenderedFix(fix, skipReason)));
  }
  const { candidates, skipped } = locateSourceEdits(agreed, locateInDefinition);
  return { candidates, skipped: [...disputed, ...skipped] };
}

interface ObjectFix {
  readonly object: DeployedObject;
  readonly fix: WorkloadFix;
}

/** Plans a fix for each workload of the objects, in the context of the target that deploys it. */
function planEachWorkload(
  { targets }: RenderSnapshot,
  objects: readonly DeployedObject[],
  rules: readonly string[],
  config: Config,
): ObjectFix[] {
  const fixers = new Map(targets.map(({ name, inventory }) => [name, createFixer(inventory, config, rules)]));
  return objects.flatMap((object) => {
    const planFix = fixers.get(object.target);
    return planFix ? object.items.map((item) => ({ object, fix: planFix(item, object.value) })) : [];
  });
}

/** Fills in each fix's `sourceEdits`, or skips the fix for the reason that `locate` returns. */
function locateSourceEdits(
  fixes: readonly RenderedFix[],
  locate: (fix: RenderedFix) => SourceEdit[] | string,
): FixPlan {
  const candidates: RenderedFix[] = [];
  const skipped: RenderedFix[] = [];
  for (const fix of fixes) {
    const sourceEdits = locate(fix);
    if (typeof sourceEdits === 'string') skipped.push(skipRenderedFix(fix, sourceEdits));
    else candidates.push({ ...fix, sourceEdits });
  }
  return { candidates, skipped };
}

function describeDisagreement(uses: readonly ObjectFix[]): string {
  const listTargets = (some: readonly ObjectFix[]): string =>
    listSome([...new Set(some.map(({ object }) => object.target))], 2);
  const byFlavor = groupBy(uses, ({ fix }) => (fix.flavorBefore ? describeFlavor(fix.flavorBefore) : 'no flavor'));
  if (byFlavor.size > 1) {
    const shares = [...byFlavor].slice(0, 3).map(([flavor, some]) => `${flavor} in ${listTargets(some)}`);
    return `its targets differ (${shares.join('; ')}${byFlavor.size > 3 ? '; …' : ''})`;
  }
  const first = JSON.stringify(uses.find(({ fix }) => fix.edits.length > 0)?.fix.edits);
  return `the edit would be wrong for ${listTargets(uses.filter(({ fix }) => JSON.stringify(fix.edits) !== first))}`;
}
