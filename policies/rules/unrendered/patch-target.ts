import { mayMatch, type PatchTarget, type OverlayChange } from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import type { TrialOptions } from './trial';

const AUTOSCALER_KINDS = ['HorizontalPodAutoscaler', 'ScaledObject'];
/** Kinds that have no pod themselves, but contain or install objects that may. */
const HOLDER_KINDS = ['List', 'HelmRelease', 'HelmChart'];

export function mayHoldPods(kind: string | undefined, { kinds }: TrialOptions): boolean {
  return kinds.some((known) => mayMatch(kind, known.kind));
}

export function mayBeAutoscaler(kind: string | undefined): boolean {
  return AUTOSCALER_KINDS.some((known) => mayMatch(kind, known));
}

/** Whether an object of this kind could change what a run reports. */
export function mayMatter(kind: string, options: TrialOptions): boolean {
  return (
    mayHoldPods(kind, options) || HOLDER_KINDS.includes(kind) || (options.budget !== undefined && mayBeAutoscaler(kind))
  );
}

/**
 * Whether a patch's target may select the workload. The `others` changes may have renamed, moved or labelled the
 * workload by the time that the patch is applied, so a match is possible in those cases too.
 */
export function maySelect(
  { kind, name, namespace, labels = {} }: PatchTarget,
  workload: Workload,
  others: readonly OverlayChange[],
): boolean {
  const own = workload.metadata.at(-1)?.labels ?? {};
  const isRenamed = (): boolean =>
    others.some(({ field }) => field === 'name') && (/[^\w-]/.test(name ?? '') || (name ?? '').includes(workload.name));
  const mayHave = ([key, value]: [string, string]): boolean =>
    own[key] === value || others.some((other) => other.field === 'labels' && other.pairs[key] === value);
  return (
    mayMatch(kind, workload.kind) &&
    (mayMatch(name, workload.name) || isRenamed()) &&
    (mayMatch(namespace, workload.namespace ?? namespace ?? '') || others.some(({ field }) => field === 'namespace')) &&
    Object.entries(labels).every(mayHave)
  );
}
