import type { Edit } from '../basics/edit';
import type { Requirements } from '../kubernetes/pod';
import type { Flavor } from '../platforms/catalog';
import { PINNED } from '../platforms/pin';
import { editedWorkload } from '../workloads/edited';
import { annotationOf, annotationPath } from '../workloads/workload';
import { annotationEdits, isListed, type Change } from './changes';
import { arrivalOf, size, type Sizing } from './sizing';

export type { Change };

/** The sizing after the changes and without podfit's own pin, so that a message can promise what they really give. */
export function sizeAfter(sizing: Sizing, changes: readonly Change[], pin?: Flavor): Sizing {
  const changed = <Block extends Requirements>(block: Block): Block => {
    const own = changes.filter((change) => change.block.path === block.path && isListed(change.block));
    if (own.length === 0) return block;
    const lists = { requests: new Map(block.requests), limits: new Map(block.limits) };
    for (const { list, resource, amount } of own) lists[list].set(resource, amount);
    return { ...block, requests: lists.requests, limits: lists.limits };
  };
  const { workload, options, arrival } = sizing;
  const edits = [...editsOfPin(sizing, pin), ...annotationEdits(changes)];
  const { pod } = workload;
  // Once optimised, `map` makes another kind of array, and V8 would compile all of admission anew for it.
  const resized = {
    ...workload,
    pod: pod && {
      ...pod,
      containers: Array.from(pod.containers, changed),
      podLevel: pod.podLevel && changed(pod.podLevel),
    },
  };
  if (edits.length === 0) return size(resized, options, arrival);
  const annotated = editedWorkload(resized, edits);
  // A caller may have set the bad annotations aside.
  return size(annotated, options, { ...arrivalOf(annotated, options), invalid: arrival.invalid });
}

export function sizeEdited({ workload, options }: Sizing, edits: readonly Edit[]): Sizing {
  return size(editedWorkload(workload, edits), options);
}

function editsOfPin({ workload, options, fit }: Sizing, pin: Flavor | undefined): Edit[] {
  const key = options.platform.profile.pin?.key;
  if (key === undefined) return [];
  const edits: Edit[] = [];
  const bring = (each: string, value: string | undefined): void => {
    if (annotationOf(workload, each) !== value)
      edits.push({ path: annotationPath(workload, each), value: value ?? null });
  };
  bring(key, pin ? pin.pin : fit?.userPin?.text);
  bring(PINNED, undefined);
  return edits;
}
