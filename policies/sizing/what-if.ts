import type { Edit } from '../util/edit';
import { withAmount, type Container, type Pod, type Requirements } from '../kubernetes/pod';
import type { Flavor } from '../platforms/catalog';
import { PINNED } from '../platforms/pin';
import { editedWorkload } from '../workloads/edited';
import { editsOfAnnotations } from '../workloads/workload';
import { annotationEdits, isListed, type Change } from './changes';
import { arrivalOf, size, type Sizing } from './sizing';

export type { Change };

/** The sizing after the changes and without podfit's own pin, so that a message can promise what they really give. */
export function sizeAfter(sizing: Sizing, changes: readonly Change[], pin?: Flavor): Sizing {
  const { workload, options, arrival } = sizing;
  const edits = [...editsOfPin(sizing, pin), ...annotationEdits(changes)];
  const resized = { ...workload, pod: workload.pod && changedPod(workload.pod, changes) };
  if (edits.length === 0) return size(resized, options, arrival);
  const annotated = editedWorkload(resized, edits);
  // A caller may have set the bad annotations aside.
  return size(annotated, options, { ...arrivalOf(annotated, options), invalid: arrival.invalid });
}

function changedPod(pod: Pod, changes: readonly Change[]): Pod {
  // Once optimised, `map` makes another kind of array, and V8 would compile all of admission anew for it.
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

export function sizeEdited({ workload, options }: Sizing, edits: readonly Edit[]): Sizing {
  return size(editedWorkload(workload, edits), options);
}

function editsOfPin({ workload, options, fit }: Sizing, pin: Flavor | undefined): Edit[] {
  const key = options.platform.profile.pin?.key;
  if (key === undefined) return [];
  return editsOfAnnotations(workload, [key, PINNED], { [key]: pin ? pin.pin : fit?.userPin?.text });
}
