import { affectsSize, type Platform } from '../../platforms/platform';
import type { BudgetReduction } from '../../sizing/fleet';
import { OverlayIndex } from '../../workloads/overlay-index';
import type { OverlayChange } from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import { CAP_RULE } from '../cap';
import type { SelectedChanges } from './patch-target';
import { isSameTrial, tryChanges, type TrialResult, type TrialOptions } from './trial';

/** What one chain of unrendered overlays may do to the result for one workload. */
export interface OverlayImpact {
  /** The changes that may alter the result. */
  readonly causes: readonly OverlayChange[];
  /** The rules whose errors those changes may clear. */
  readonly clearedRules: readonly string[];
  /** The ways in which the workload may count for less in a budget. */
  readonly reductions: readonly BudgetReduction[];
}

/** Whether the change touches a field that the platform's sizing reads. */
export function changesSize(change: OverlayChange, { profile }: Platform): boolean {
  return (
    change.field === 'size' || (change.field === 'other' && change.words.some((word) => affectsSize(profile, word)))
  );
}

/**
 * Whether a change may matter for any workload, so that no trial can rule it out. That is so if its outcome is unknown
 * without rendering, or if it changes the number of pods under a budget.
 */
export function alwaysMatters(
  change: OverlayChange,
  { budget, maxFlavor, exemptions, platform }: TrialOptions,
): boolean {
  if (change.field === 'replicas') return budget !== undefined;
  if (change.field === 'namespace' && change.value === undefined)
    return (budget?.namespaces ?? maxFlavor?.namespaces) !== undefined || exemptions.all.length > 0;
  return changesSize(change, platform) || change.field === 'containers';
}

/**
 * Works out the impact of a chain. Changes with a known value, such as a namespace or labels, are applied in a trial
 * and compared with `asWritten`. Any other change to the pod is assumed to be able to clear every error.
 */
export function assessOverlayImpact(
  workload: Workload,
  asWritten: TrialResult,
  selected: readonly SelectedChanges[],
  options: TrialOptions,
): OverlayImpact {
  const hits = selected.flatMap(({ changes }) => changes);
  const stated = hits.filter((change) => 'pairs' in change || change.field === 'name' || change.field === 'namespace');
  const tried = stated.length === 0 ? asWritten : tryChanges(workload, stated, options);
  const isResized = hits.some((change) => changesSize(change, options.platform));
  const isMovedAnywhere = hits.some((change) => change.field === 'namespace' && change.value === undefined);
  const isCustom = (rule: string): boolean => options.rules.some((each) => each.id === rule && each.isCustom);
  // A custom rule may read any field, so any patch may clear its error.
  const isPatchedFor = (rule: string): boolean =>
    !isCustom(rule)
      ? isResized || (isMovedAnywhere && rule === CAP_RULE && options.maxFlavor?.namespaces !== undefined)
      : hits.some(({ file }) => file !== undefined);
  const mayShrink = (change: OverlayChange): boolean =>
    change.field === 'replicas' && (change.value ?? 0) < (workload.replicas ?? Infinity);
  const reductions: Record<BudgetReduction, boolean> = {
    bill: isResized || hits.some(mayShrink) || tried.bill !== asWritten.bill,
    namespace: isMovedAnywhere || tried.budgetNamespace !== asWritten.budgetNamespace,
    autoscaler: selected.some(({ source }) => OverlayIndex.for(source).changesAutoscalers),
  };
  const clearedRules = asWritten.errors.filter((rule) => !tried.errors.includes(rule) || isPatchedFor(rule));
  const isCause = (change: OverlayChange): boolean =>
    alwaysMatters(change, options) || (change.file !== undefined && clearedRules.some(isCustom));
  return {
    causes: [
      ...hits.filter(isCause),
      ...(isSameTrial(tried, asWritten) ? [] : keepDecisiveChanges(workload, stated, tried, options)),
    ],
    clearedRules,
    reductions: (Object.keys(reductions) as BudgetReduction[]).filter((reduction) => reductions[reduction]),
  };
}

/** Drops each change that makes no difference to the result. Of two with the same effect, the outer overlay's stays. */
function keepDecisiveChanges(
  workload: Workload,
  changes: readonly OverlayChange[],
  result: TrialResult,
  options: TrialOptions,
): readonly OverlayChange[] {
  return changes.reduce((kept, change) => {
    const rest = kept.filter((each) => each !== change);
    return isSameTrial(tryChanges(workload, rest, options), result) ? rest : kept;
  }, changes);
}
