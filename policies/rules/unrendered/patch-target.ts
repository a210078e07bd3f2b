import { listLabels, listPossibleNames, OverlayIndex } from '../../workloads/overlay-index';
import {
  mayBeAutoscaler,
  mayMatch,
  type OverlayChain,
  type OverlayChange,
  type PatchTarget,
  type UnrenderedSource,
} from '../../workloads/unrendered';
import type { Workload } from '../../workloads/workload';
import type { TrialOptions } from './trial';

/** Kinds that have no pod themselves, but contain or install objects that may. */
const HOLDER_KINDS = ['List', 'HelmRelease', 'HelmChart'];

export function mayHoldPods(kind: string | undefined, { kinds }: TrialOptions): boolean {
  return kinds.some((known) => mayMatch(kind, known.kind));
}

/** Whether an object of this kind could change what a run reports. */
export function mayMatter(kind: string, options: TrialOptions): boolean {
  return (
    mayHoldPods(kind, options) || HOLDER_KINDS.includes(kind) || (options.budget !== undefined && mayBeAutoscaler(kind))
  );
}

/** One source of an overlay chain, with those of its changes that may select a workload. */
export interface SelectedChanges {
  readonly source: UnrenderedSource;
  readonly changes: readonly OverlayChange[];
}

/**
 * Finds the changes of a chain whose target may select the workload. Other changes may have renamed, moved or labelled
 * the workload by the time that a patch is applied, so a match is possible in those cases too.
 */
export function selectChanges(workload: Workload, chain: OverlayChain): SelectedChanges[] {
  const indexes = chain.map((source) => OverlayIndex.for(source));
  const names = listPossibleNames(
    workload.name,
    indexes.flatMap(({ renames }) => renames),
  );
  const isMoved = indexes.some(({ movesObjects }) => movesObjects);
  const labels = new Set(listLabels(workload.metadata.at(-1)?.labels ?? {}));
  const maySelect = ({ kind, name, namespace, labels: wanted = {} }: PatchTarget = {}): boolean =>
    mayMatch(kind, workload.kind) &&
    names.some((each) => mayMatch(name, each)) &&
    (isMoved || mayMatch(namespace, workload.namespace ?? namespace ?? '')) &&
    listLabels(wanted).every((label) => labels.has(label));
  // A selected change may add a label, which may let more changes select the workload.
  for (;;) {
    const known = [...labels];
    const selected = chain.map((source) => ({
      source,
      changes: OverlayIndex.for(source)
        .findCandidates(names, known)
        .filter(({ target }) => maySelect(target)),
    }));
    for (const change of selected.flatMap(({ changes }) => changes))
      if (change.field === 'labels') for (const label of listLabels(change.pairs)) labels.add(label);
    if (labels.size === known.length) return selected;
  }
}
