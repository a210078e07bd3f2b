import { createFixer } from '../../../policies';
import type { Edit } from '../../../policies/util/edit';
import { groupBy } from '../../../policies/util/group-by';
import { getValueAt } from '../../../policies/util/json';
import { formatPath } from '../../../policies/util/path';
import { listSome } from '../../../policies/util/words';
import type { WorkloadFix } from '../../../policies/fix/workload-fix';
import { describeFlavor } from '../../../policies/platforms/describe';
import type { Config } from '../../../policies/settings/config';
import { getDefinitionKey, locateAtOrigin, locateInDefinition, type LocatedEdit } from './locate-edits';
import type { DeployedObject, RenderSnapshot } from './snapshot';
import type { VerifiedState } from './verifier';
import { skipRenderedFix, toRenderedFix, type RenderedFix } from './rendered-fix';
import { SharedFields } from './shared-fields';
import type { SourceEdit } from './source-files';

/** The fixes of one pass of `fix --render`: those to verify by rendering, and those that are already ruled out. */
export interface FixPlan {
  readonly candidates: readonly RenderedFix[];
  readonly skipped: readonly RenderedFix[];
}

/** Whether the user asked to fix this object. Any other object must stay unchanged, or at least stay correct. */
export type IsRequested = (object: DeployedObject) => boolean;

/** What both passes need besides the state of the files. */
export interface PlanContext {
  readonly config: Config;
  /** The real path of the working directory. */
  readonly base: string;
  readonly isRequested: IsRequested;
  /** Says why no render could verify an edit of the file. */
  readonly explainUnverifiableFile: (file: string) => string | undefined;
  /** Says why a patch that was not rendered could make the fix wrong. */
  readonly explainUnrenderedPatch: (fix: RenderedFix) => string | undefined;
}

/**
 * Plans the rules' suggestions, on a snapshot of the real checkout. An existing flavor annotation is updated with them.
 * A new one waits for the next pass, unless it is the suggestion itself, as a smaller pin is.
 */
export function planSuggestions(
  { snapshot, sources }: VerifiedState,
  rules: readonly string[],
  { config, base, isRequested, explainUnverifiableFile, explainUnrenderedPatch }: PlanContext,
): FixPlan {
  const skipped: RenderedFix[] = [];
  const located = new Map<RenderedFix, LocatedEdit[]>();
  for (const { fix, object } of planEachWorkload(snapshot, snapshot.objects.filter(isRequested), rules, config)) {
    if (fix.applied.length + fix.skipped.length === 0) continue;
    const suggested = new Set(fix.applied.flatMap(({ edits }) => edits.map(({ path }) => formatPath(path))));
    const isNewFlavor = ({ path }: Edit): boolean =>
      config.platform.profile.writtenKeys.includes(String(path.at(-1))) &&
      !suggested.has(formatPath(path)) &&
      getValueAt(object.value, [...fix.item.root, ...path]) == null;
    const own = {
      ...toRenderedFix(fix, object, sources),
      desiredEdits: fix.edits.filter((edit) => !isNewFlavor(edit)),
    };
    const edits = fix.applied.length === 0 ? undefined : (explainUnrenderedPatch(own) ?? locateAtOrigin(own, sources));
    if (typeof edits === 'object') located.set(own, edits);
    else skipped.push(edits === undefined ? own : skipRenderedFix(own, edits));
  }
  const fields = new SharedFields(
    snapshot,
    base,
    (edit) => sources.findSkipReason(edit) ?? explainUnverifiableFile(edit.file),
  );
  const plan = toPlan(fields.choose(located));
  return { ...plan, skipped: [...skipped, ...plan.skipped] };
}

/** Plans the flavors. One is written into an object's definition only if all targets that deploy it need the same. */
export function planFlavors({ snapshot, sources }: VerifiedState, context: PlanContext): FixPlan {
  const { config, isRequested, explainUnverifiableFile, explainUnrenderedPatch } = context;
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
  const locate = (fix: RenderedFix): SourceEdit[] | string => {
    const edits = locateInDefinition(fix);
    if (typeof edits === 'string') return edits;
    const reasons = edits.map((edit) => sources.findSkipReason(edit) ?? explainUnverifiableFile(edit.file));
    return reasons.find(Boolean) ?? explainUnrenderedPatch(fix) ?? edits;
  };
  const { candidates, skipped } = toPlan(agreed.map((fix) => [fix, locate(fix)]));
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

/** Gives each fix its `sourceEdits`, or skips it for the reason that stands in their place. */
function toPlan(results: Iterable<readonly [RenderedFix, SourceEdit[] | string]>): FixPlan {
  const candidates: RenderedFix[] = [];
  const skipped: RenderedFix[] = [];
  for (const [fix, sourceEdits] of results) {
    if (typeof sourceEdits === 'string') {
      skipped.push(skipRenderedFix(fix, sourceEdits));
      continue;
    }
    const values = sourceEdits.flatMap(({ file, helmKey, value }) =>
      helmKey ? { file, key: formatPath(helmKey), value } : [],
    );
    candidates.push({ ...fix, sourceEdits, helmValues: values.length > 0 ? values : undefined });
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
