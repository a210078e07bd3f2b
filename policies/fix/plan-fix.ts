import { withEdits, type Edit } from '../util/edit';
import type { JsonObject } from '../util/json';
import { formatPath } from '../util/path';
import { toFlavorSize } from '../platforms/catalog';
import type { Finding } from '../rules/finding';
import { findFixableSuggestion } from '../rules/fixable';
import { runRules, type RunRulesOptions } from '../rules/run-rules';
import type { SkipReasonFinder } from '../rules/skip-reasons';
import { planFlavorEdits, withFlavorApplied } from '../sizing/edits';
import type { Sizing } from '../sizing/sizing';
import { prefixEditPaths, type PlacedWorkload } from '../workloads/inventory';
import { findObjects } from '../workloads/objects';
import type { ReadOptions } from '../workloads/read-workload';
import { computeEdits } from './compute-edits';
import { skipSuggestions, type AppliedFix, type SkippedFix, type WorkloadFix } from './workload-fix';

/** A pod has far fewer findings than this. The limit is reached only if two rules' suggestions undo each other. */
const MAX_STEPS = 200;

export interface FixContext {
  /** The ids of the rules whose suggestions are applied. */
  readonly ruleIds: readonly string[];
  readonly options: RunRulesOptions & ReadOptions;
  readonly getSizing: (item: PlacedWorkload) => Sizing;
  readonly findSkipReason: SkipReasonFinder;
}

/** The workload between two steps. */
interface FixState {
  readonly object: JsonObject;
  readonly item: PlacedWorkload;
  readonly sizing: Sizing;
}

/**
 * Plans the fix of one workload: the first suggestion of each finding of the chosen rules, and then the flavor.
 * A suggestion is valid only for the pod that it was found for, so the rules run again after each step. Planning ends
 * when a second `podfit fix` would change nothing. `object` is the manifest that the workload was read from.
 */
export function planFix(item: PlacedWorkload, object: JsonObject, context: FixContext): WorkloadFix {
  let state: FixState = { object, item, sizing: context.getSizing(item) };
  const flavorOnly = planFlavorFix(item, state.sizing);
  const giveUp = (suggestions: readonly AppliedFix[], skipReason: string): WorkloadFix =>
    skipSuggestions({ ...flavorOnly, applied: suggestions }, skipReason);

  const applied: AppliedFix[] = [];
  const initial = findPendingFixes(state, context);
  for (let step = 0; step < MAX_STEPS; step++) {
    const pending = step === 0 ? initial : findPendingFixes(state, context);
    const skipReason = pending.length > 0 && applied.length === 0 ? context.findSkipReason(item) : undefined;
    if (skipReason !== undefined) return giveUp(pending, skipReason);

    const skipped: SkippedFix[] = [];
    const first = applyFirstSafeFix(pending, state, context, skipped);
    if (first) applied.push(first.applied);
    const flavor = first ? [] : planFlavorEdits(state.sizing);
    if (first || flavor.length > 0) state = first?.next ?? applyEditsToState(state, flavor, context);
    else if (applied.length + skipped.length === 0) return flavorOnly;
    else {
      const superseded = initial.filter(({ rule }) => ![...applied, ...skipped].some((each) => each.rule === rule));
      const edits = computeEdits(object, state.object);
      return { ...flavorOnly, fixedItem: state.item, edits, applied, superseded, skipped };
    }
  }
  return giveUp(applied.slice(0, 1), 'the suggestions of these rules keep undoing each other');
}

/** Plans a fix that writes only the flavor. */
export function planFlavorFix(item: PlacedWorkload, sizing: Sizing): WorkloadFix {
  const edits = planFlavorEdits(sizing);
  const flavorBefore = toFlavorSize(sizing.flavor);
  return { item, flavorBefore, flavorEdits: edits, fixedItem: item, edits, applied: [], skipped: [] };
}

function findPendingFixes({ sizing }: FixState, { ruleIds, options }: FixContext): AppliedFix[] {
  const rules = options.rules.filter(({ id }) => ruleIds.includes(id));
  return runRules(sizing, { ...options, rules }).flatMap((finding) => {
    const suggestion = findFixableSuggestion(finding);
    return suggestion ? { rule: finding.rule, message: suggestion.message, edits: suggestion.edits } : [];
  });
}

/** Applies the first suggestion that can be written and does no harm, and adds those before it to `skipped`. */
function applyFirstSafeFix(
  pending: readonly AppliedFix[],
  state: FixState,
  context: FixContext,
  skipped: SkippedFix[],
): { applied: AppliedFix; next: FixState } | undefined {
  for (const suggestion of pending) {
    const next = applyEditsToState(state, suggestion.edits, context);
    const { item } = state;
    const skipReason =
      findReasonToReject(next, state, context) ??
      item.place.findSkipReason?.(() => prefixEditPaths(item, suggestion.edits));
    if (skipReason === undefined) return { applied: suggestion, next };
    skipped.push({ ...suggestion, skipReason });
  }
  return undefined;
}

function findReasonToReject(next: FixState, state: FixState, { options }: FixContext): string | undefined {
  if (computeEdits(state.object, next.object).length === 0) return 'its edits change nothing';
  // A pod that cannot be sized hides its other errors, so errors that appear now were not caused by the edit.
  if (state.sizing.fit === null) return undefined;
  const rules = options.rules.filter(({ id }) => options.levels.get(id) === 'error');
  const listErrors = ({ sizing }: FixState): Finding[] =>
    runRules(withFlavorApplied(sizing, planFlavorEdits(sizing)), options, undefined, rules).filter(
      ({ level }) => level === 'error',
    );
  const after = listErrors(next);
  const before = after.length === 0 ? [] : listErrors(state);
  const added = after.find(({ rule }) => before.every((error) => error.rule !== rule));
  return added && `that alone would give the error ${added.rule}`;
}

/** Reads the workload again from the edited object, so that a problem found while reading goes away with its cause. */
function applyEditsToState(state: FixState, edits: readonly Edit[], { options, getSizing }: FixContext): FixState {
  const { apiVersion, kind, shape } = state.item.workload;
  const object = withEdits(state.object, edits);
  const template = formatPath(shape.template);
  // The items of a typed list, such as a DeploymentList, have no apiVersion or kind of their own.
  for (const found of findObjects({ ...object, apiVersion, kind }, options)) {
    if (found.type !== 'workload' || formatPath(found.workload.shape.template) !== template) continue;
    const item = { ...state.item, workload: found.workload };
    return { object, item, sizing: getSizing(item) };
  }
  return state;
}
