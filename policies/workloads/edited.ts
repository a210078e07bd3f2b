import { withEdits, type Edit } from '../util/edit';
import type { Path } from '../util/path';
import type { Container, ListName, Pod, Requirements, ResourceList } from '../kubernetes/pod';
import { parseQuantity } from '../kubernetes/quantity';
import { NO_RESOURCES } from '../kubernetes/read-resources';
import type { Metadata, Workload } from './workload';

/**
 * Returns the workload as it would be after the edits, without reading its manifest again. The edits may change
 * annotations, labels, requests and limits, resize policies and host access.
 */
export function editedWorkload(workload: Workload, edits: readonly Edit[]): Workload {
  const {
    metadata: [own, ...outer],
    pod,
  } = workload;
  const edited = (each: Metadata): Metadata => withEdits(each, below(each.path, edits));
  return {
    ...workload,
    metadata: [edited(own), ...outer.map(edited)],
    pod: pod && below(pod.path, edits).length > 0 ? editedPod(pod, edits) : pod,
  };
}

/** Returns the edits under a path, with their paths made relative to it. */
function below(root: Path, edits: readonly Edit[]): Edit[] {
  return edits
    .filter(({ path }) => root.every((step, depth) => path[depth] === step))
    .map(({ path, value }) => ({ path: path.slice(root.length), value }));
}

function editedPod(pod: Pod, edits: readonly Edit[]): Pod {
  const containers = pod.containers.map((container) => {
    const { resizePolicy = [] } = withEdits<Partial<Container>>(
      { resizePolicy: container.resizePolicy },
      below(container.path, edits),
    );
    return { ...editedBlock(container, edits), resizePolicy };
  });
  const isRemoved = (key: string): boolean => below([...pod.path, key], edits).some(({ path }) => path.length === 0);
  const kept = isRemoved('overhead')
    ? { ...pod, overhead: NO_RESOURCES, traits: { ...pod.traits, statesOverhead: false } }
    : pod;
  const demands = pod.demands && {
    ...pod.demands,
    access: pod.demands.access.filter(({ path }) => below(path, edits).length === 0),
  };
  return {
    ...kept,
    containers,
    demands,
    podLevel: isRemoved('resources') ? undefined : pod.podLevel && editedBlock(pod.podLevel, edits),
  };
}

function editedBlock<Block extends Requirements>(block: Block, edits: readonly Edit[]): Block {
  const editedList = (list: ListName): ResourceList => {
    const figures = new Map(block[list]);
    for (const {
      path: [resource],
      value,
    } of below([...block.path, 'resources', list], edits)) {
      const amount = value === null ? undefined : parseQuantity(value);
      if (typeof amount === 'bigint') figures.set(String(resource), amount);
      else figures.delete(String(resource));
    }
    return figures;
  };
  return { ...block, requests: editedList('requests'), limits: editedList('limits') };
}
