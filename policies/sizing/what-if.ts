import type { Edit } from '../util/edit';
import { withAmount, type Container, type Pod, type ResourceBlock } from '../kubernetes/pod';
import type { Flavor } from '../platforms/catalog';
import { PINNED } from '../platforms/pin';
import { applyEditsToWorkload } from '../workloads/edited';
import { buildPodAnnotationEdits } from '../workloads/workload';
import { changesToAnnotationEdits, isInManifest, type QuantityChange } from './changes';
import { readPlatformInput, sizeWorkload, type Sizing } from './sizing';

export type { QuantityChange };

/**
 * Sizes the pod again with the changes applied, so that a suggestion can state the flavor that it really gives. A pin
 * that podfit wrote is removed first. The user's pin stays, unless `pin` replaces it.
 */
export function sizeWithChanges(sizing: Sizing, changes: readonly QuantityChange[], pin?: Flavor): Sizing {
  const { workload, options, input } = sizing;
  const edits = [...planPinEdits(sizing, pin), ...changesToAnnotationEdits(changes)];
  const resized = { ...workload, pod: workload.pod && applyChangesToPod(workload.pod, changes) };
  if (edits.length === 0) return sizeWorkload(resized, options, input);
  const annotated = applyEditsToWorkload(resized, edits);
  // The caller may have cleared `invalid` to size a pod that has invalid annotations, so it is carried over.
  return sizeWorkload(annotated, options, { ...readPlatformInput(annotated, options), invalid: input.invalid });
}

function applyChangesToPod(pod: Pod, changes: readonly QuantityChange[]): Pod {
  // This is a loop because an optimised `map` returns another kind of array, for which V8 compiles all of admission
  // again. That slows a large run by about 5%.
  const containers: Container[] = [];
  for (const container of pod.containers) containers.push(applyChangesToBlock(container, changes));
  return { ...pod, containers, podLevel: pod.podLevel && applyChangesToBlock(pod.podLevel, changes) };
}

function applyChangesToBlock<Block extends ResourceBlock>(block: Block, changes: readonly QuantityChange[]): Block {
  let { requests, limits } = block;
  for (const { block: target, list, resource, amount } of changes) {
    if (target.path !== block.path || !isInManifest(target)) continue;
    if (list === 'requests') requests = withAmount(requests, resource, amount);
    else limits = withAmount(limits, resource, amount);
  }
  return requests === block.requests && limits === block.limits ? block : { ...block, requests, limits };
}

/** Sizes the workload again with the edits applied to its manifest. */
export function sizeWithEdits({ workload, options }: Sizing, edits: readonly Edit[]): Sizing {
  return sizeWorkload(applyEditsToWorkload(workload, edits), options);
}

function planPinEdits({ workload, options, fit }: Sizing, pin: Flavor | undefined): Edit[] {
  const key = options.platform.profile.pin?.key;
  if (key === undefined) return [];
  return buildPodAnnotationEdits(workload, [key, PINNED], { [key]: pin ? pin.pin : fit?.userPin?.text });
}
