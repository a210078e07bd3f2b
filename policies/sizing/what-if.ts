import type { Edit } from '../util/edit';
import { withAmount, type Container, type Pod, type Requirements } from '../kubernetes/pod';
import type { Flavor } from '../platforms/catalog';
import { PINNED } from '../platforms/pin';
import { editedWorkload } from '../workloads/edited';
import { editsOfAnnotations } from '../workloads/workload';
import { annotationEdits, isListed, type Change } from './changes';
import { arrivalOf, size, type Sizing } from './sizing';

export type { Change };

/**
 * Sizes the pod again with the changes applied, so that a suggestion can state the flavor that it really gives. A pin
 * that podfit wrote is removed first. The user's pin stays, unless `pin` replaces it.
 */
export function sizeAfter(sizing: Sizing, changes: readonly Change[], pin?: Flavor): Sizing {
  const { workload, options, arrival } = sizing;
  const edits = [...editsOfPin(sizing, pin), ...annotationEdits(changes)];
  const resized = { ...workload, pod: workload.pod && changedPod(workload.pod, changes) };
  if (edits.length === 0) return size(resized, options, arrival);
  const annotated = editedWorkload(resized, edits);
  // The caller may have cleared `invalid` to size a pod that has invalid annotations, so it is carried over.
  return size(annotated, options, { ...arrivalOf(annotated, options), invalid: arrival.invalid });
}

function changedPod(pod: Pod, changes: readonly Change[]): Pod {
  // This is a loop because an optimised `map` returns another kind of array, for which V8 compiles all of admission
  // again. That slows a large run by about 5%.
  const containers: Container[] = [];
  for (const container of pod.containers) containers.push(changed(container, changes));
  return { ...pod, containers, podLevel: pod.podLevel && changed(pod.podLevel, changes) };
}

function changed<Block extends Requirements>(block: Block, changes: readonly Change[]): Block {
  let { requests, limits } = block;
  for (const { block: target, list, resource, amount } of changes) {
    if (target.path !== block.path || !isListed(target)) continue;
    if (list === 'requests') requests = withAmount(requests, resource, amount);
    else limits = withAmount(limits, resource, amount);
  }
  return requests === block.requests && limits === block.limits ? block : { ...block, requests, limits };
}

/** Sizes the workload again with the edits applied to its manifest. */
export function sizeEdited({ workload, options }: Sizing, edits: readonly Edit[]): Sizing {
  return size(editedWorkload(workload, edits), options);
}

function editsOfPin({ workload, options, fit }: Sizing, pin: Flavor | undefined): Edit[] {
  const key = options.platform.profile.pin?.key;
  if (key === undefined) return [];
  return editsOfAnnotations(workload, [key, PINNED], { [key]: pin ? pin.pin : fit?.userPin?.text });
}
