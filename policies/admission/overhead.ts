import type { Problem } from '../util/problem';
import { createFieldProblem } from '../kubernetes/field-reader';
import type { Pod, ResourceList } from '../kubernetes/pod';
import { formatQuantity } from '../kubernetes/quantity';
import { NO_RESOURCES } from '../kubernetes/read-resources';
import type { ClusterObject } from '../workloads/cluster/cluster-object';

type RuntimeClass = ClusterObject<'RuntimeClass'>;

/** Sets the pod's overhead from its RuntimeClass. If podfit was not given the class, the pod keeps what it states. */
export function applyOverhead(pod: Pod, runtimeClass: RuntimeClass | undefined): Pod {
  if (runtimeClass === undefined || pod.overhead.size > 0 || runtimeClass.spec.overhead.size === 0) return pod;
  return { ...pod, overhead: runtimeClass.spec.overhead, overheadBy: runtimeClass.title };
}

/** Only a RuntimeClass may give a pod overhead. A pod may state it too, but must then match the class exactly. */
export function validateOverhead(
  { overhead, path, traits }: Pod,
  isTemplate: boolean,
  runtimeClass: RuntimeClass | undefined,
): Problem[] {
  const fixed = runtimeClass?.spec.overhead ?? NO_RESOURCES;
  // An empty map counts as set, unless the class fills it. In a template, it is dropped when the object is stored.
  if (overhead.size === 0 && (isTemplate || traits?.statesOverhead !== true || fixed.size > 0)) return [];
  const at = [...path, 'overhead'];
  const refuse = (complaint: string): Problem[] => [
    createFieldProblem(at, complaint, [{ text: 'remove it', edits: [{ path: at, value: null }] }]),
  ];
  if (traits?.runtimeClass === undefined) return refuse('is set, but only the class in runtimeClassName may set it.');
  if (runtimeClass === undefined) return [];
  if (fixed.size === 0) return refuse(`is set, but ${runtimeClass.title} has none.`);
  const [stated, wanted] = [describeResourceList(overhead), describeResourceList(fixed)];
  return stated === wanted ? [] : refuse(`is ${stated}, but ${runtimeClass.title} sets ${wanted}.`);
}

export function describeResourceList(list: ResourceList): string {
  const quantities = [...list].map(([resource, amount]) => `${resource} ${formatQuantity(amount, resource)}`);
  return quantities.sort().join(', ');
}
