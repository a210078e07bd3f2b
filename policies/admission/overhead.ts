import type { Note } from '../basics/note';
import { noteAbout } from '../kubernetes/field-reader';
import type { Pod, ResourceList } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import type { ClusterObject } from '../workloads/cluster/cluster-object';

type RuntimeClass = ClusterObject<'RuntimeClass'>;

/** A class that podfit was not given refuses nothing, and a stated overhead then counts as written. */
export function applyOverhead(pod: Pod, runtimeClass: RuntimeClass | undefined): Pod {
  if (runtimeClass === undefined || pod.overhead.size > 0 || runtimeClass.spec.overhead.size === 0) return pod;
  return { ...pod, overhead: runtimeClass.spec.overhead, overheadBy: runtimeClass.title };
}

/** Only a RuntimeClass may give a pod overhead. A pod may repeat it, but exactly. */
export function validateOverhead({ overhead, path, traits }: Pod, runtimeClass: RuntimeClass | undefined): Note[] {
  if (overhead.size === 0) return [];
  const at = [...path, 'overhead'];
  const refuse = (complaint: string): Note[] => [
    noteAbout(at, complaint, [{ text: 'remove it', edits: [{ path: at, value: null }] }]),
  ];
  if (traits?.runtimeClass === undefined) return refuse('is set, but only the class in runtimeClassName may set it.');
  if (runtimeClass === undefined) return [];
  const { title, spec } = runtimeClass;
  const [stated, fixed] = [describeList(overhead), describeList(spec.overhead)];
  return stated === fixed ? [] : refuse(`is ${stated}, but ${title} sets ${fixed || 'none'}.`);
}

export function describeList(list: ResourceList): string {
  const figures = [...list].map(([resource, amount]) => `${resource} ${formatQuantity(amount, resource)}`);
  return figures.sort().join(', ');
}
