import { withEdits, type Edit } from '../util/edit';
import type { Path } from '../util/path';
import type { Container, ListName, Pod, ResourceBlock, ResourceList } from '../kubernetes/pod';
import { parseQuantity } from '../kubernetes/quantity';
import { NO_RESOURCES } from '../kubernetes/read-resources';
import type { Metadata, Workload } from './workload';

/**
 * Returns the workload as it would be after the edits, without reading its manifest again. The edits may change
 * annotations, labels, requests and limits, resize policies and host access.
 */
export function applyEditsToWorkload(workload: Workload, edits: readonly Edit[]): Workload {
  const {
    metadata: [own, ...outer],
    pod,
  } = workload;
  const edited = (each: Metadata): Metadata => withEdits(each, editsUnder(each.path, edits));
  return {
    ...workload,
    metadata: [edited(own), ...outer.map(edited)],
    pod: pod && editsUnder(pod.path, edits).length > 0 ? applyEditsToPod(pod, edits) : pod,
  };
}

/** Returns the edits under a path, with their paths made relative to it. */
function editsUnder(root: Path, edits: readonly Edit[]): Edit[] {
  return edits
    .filter(({ path }) => root.every((step, depth) => path[depth] === step))
    .map(({ path, value }) => ({ path: path.slice(root.length), value }));
}

function applyEditsToPod(pod: Pod, edits: readonly Edit[]): Pod {
  const containers = pod.containers.map((container) => {
    const { resizePolicy = [] } = withEdits<Partial<Container>>(
      { resizePolicy: container.resizePolicy },
      editsUnder(container.path, edits),
    );
    return { ...applyEditsToBlock(container, edits), resizePolicy };
  });
  const isRemoved = (key: string): boolean =>
    editsUnder([...pod.path, key], edits).some(({ path }) => path.length === 0);
  const kept = isRemoved('overhead')
    ? { ...pod, overhead: NO_RESOURCES, traits: { ...pod.traits, statesOverhead: false } }
    : pod;
  const demands = pod.demands && {
    ...pod.demands,
    access: pod.demands.access.filter(({ path }) => editsUnder(path, edits).length === 0),
  };
  return {
    ...kept,
    containers,
    demands,
    podLevel: isRemoved('resources') ? undefined : pod.podLevel && applyEditsToBlock(pod.podLevel, edits),
  };
}

function applyEditsToBlock<Block extends ResourceBlock>(block: Block, edits: readonly Edit[]): Block {
  const editedList = (list: ListName): ResourceList => {
    const quantities = new Map(block[list]);
    for (const {
      path: [resource],
      value,
    } of editsUnder([...block.path, 'resources', list], edits)) {
      const amount = value === null ? undefined : parseQuantity(value);
      if (typeof amount === 'bigint') quantities.set(String(resource), amount);
      else quantities.delete(String(resource));
    }
    return quantities;
  };
  return { ...block, requests: editedList('requests'), limits: editedList('limits') };
}
