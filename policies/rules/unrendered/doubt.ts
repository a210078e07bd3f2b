import { bearsOnSize, type Platform } from '../../platforms/platform';
import type { Relief } from '../../sizing/fleet';
import type { Change, Passage } from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import { CAP_RULE } from '../cap';
import { mayBeAutoscaler, mayHit } from './aim';
import { isSameTrial, tryChanges, type Trial, type TrialOptions } from './trial';

/** What one passage may do to the verdict on one workload. */
export interface Doubt {
  /** The changes that the verdict rests on. */
  readonly causes: readonly Change[];
  /** The rules whose errors they may undo. */
  readonly undone: readonly string[];
  readonly reliefs: readonly Relief[];
}

export function changesSize(change: Change, { profile }: Platform): boolean {
  return (
    change.field === 'size' || (change.field === 'other' && change.words.some((word) => bearsOnSize(profile, word)))
  );
}

/** Whether a change may matter whatever the workload is like, because its result is not stated or is a count. */
export function mattersUntried(change: Change, { budget, maxFlavor, exemptions, platform }: TrialOptions): boolean {
  if (change.field === 'replicas') return budget !== undefined;
  if (change.field === 'namespace' && change.value === undefined)
    return (budget?.namespaces ?? maxFlavor?.namespaces) !== undefined || exemptions.length > 0;
  return changesSize(change, platform) || change.field === 'containers';
}

export function rescales({ field, aim }: Change): boolean {
  return field === 'replicas' && mayBeAutoscaler(aim?.kind);
}

export function doubtOn(workload: Workload, asWritten: Trial, passage: Passage, options: TrialOptions): Doubt {
  const all = passage.flatMap(({ changes }) => changes);
  const hits = all.filter(({ aim }) => aim === undefined || mayHit(aim, workload, all));
  const stated = hits.filter((change) => 'pairs' in change || change.field === 'name' || change.field === 'namespace');
  const tried = stated.length === 0 ? asWritten : tryChanges(workload, stated, options);
  const isResized = hits.some((change) => changesSize(change, options.platform));
  const isMovedAnywhere = hits.some((change) => change.field === 'namespace' && change.value === undefined);
  const isCustom = (rule: string): boolean => options.rules.some((each) => each.id === rule && each.isCustom);
  // An organisation's rule may read any field.
  const isPatchedFor = (rule: string): boolean =>
    !isCustom(rule)
      ? isResized || (isMovedAnywhere && rule === CAP_RULE && options.maxFlavor?.namespaces !== undefined)
      : hits.some(({ file }) => file !== undefined);
  const mayShrink = (change: Change): boolean =>
    change.field === 'replicas' && (change.value ?? 0) < (workload.replicas ?? Infinity);
  const reliefs: Record<Relief, boolean> = {
    bill: isResized || hits.some(mayShrink) || tried.bill !== asWritten.bill,
    namespace: isMovedAnywhere || tried.account !== asWritten.account,
    autoscaler: all.some(rescales),
  };
  const undone = asWritten.errors.filter((rule) => !tried.errors.includes(rule) || isPatchedFor(rule));
  const isCause = (change: Change): boolean =>
    mattersUntried(change, options) || (change.file !== undefined && undone.some(isCustom));
  return {
    causes: [
      ...hits.filter(isCause),
      ...(isSameTrial(tried, asWritten) ? [] : needed(workload, stated, tried, options)),
    ],
    undone,
    reliefs: (Object.keys(reliefs) as Relief[]).filter((relief) => reliefs[relief]),
  };
}

/** Leaves out each change that the result does without. Of two that say the same, the outer stays. */
function needed(
  workload: Workload,
  changes: readonly Change[],
  result: Trial,
  options: TrialOptions,
): readonly Change[] {
  return changes.reduce((kept, change) => {
    const rest = kept.filter((each) => each !== change);
    return isSameTrial(tryChanges(workload, rest, options), result) ? rest : kept;
  }, changes);
}
