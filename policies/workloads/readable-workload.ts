import { InputError } from '../util/input-error';
import { isObject, getValueAt, type JsonObject } from '../util/json';
import { formatFullMessage } from '../util/problem';
import { describePlaceholders, peek } from '../kubernetes/field-reader';
import { MAX_CONTAINERS, type Pod } from '../kubernetes/pod';
import type { PlacedClusterObject } from './cluster/precedence';
import type { PodKind } from './kinds';
import { findObjects } from './objects';
import type { ReadOptions } from './read-workload';
import type { Workload } from './workload';

/** A workload whose pod could be read, with the object that it was read from. */
export interface ReadableWorkload {
  readonly object: JsonObject;
  readonly workload: Workload;
  readonly pod: Pod;
  /** The cluster objects, such as LimitRanges, that were read with it. */
  readonly clusterObjects?: readonly PlacedClusterObject[];
}

/**
 * Returns the workloads in a value, and throws if any pod cannot be read. `inputName` names the input in the error,
 * such as "The pod before".
 */
export function requireWorkloads(value: unknown, inputName: string, options: ReadOptions): ReadableWorkload[] {
  const objects = findObjects(value, options);
  const clusterObjects = objects.flatMap((found): PlacedClusterObject[] =>
    found.type === 'cluster' ? [{ object: found.object, source: 'input', root: found.root, place: {} }] : [],
  );
  return objects.flatMap((found) => {
    if (found.type !== 'workload') return [];
    const { workload } = found;
    const [problem] = workload.problems;
    if (problem !== undefined || workload.pod === null) {
      throw new InputError(
        `${inputName}: ${workload.title}: ${problem ? formatFullMessage(problem) : describeMissingPod(workload, options)}`,
      );
    }
    return {
      object: getValueAt(value, found.root) as JsonObject,
      workload,
      pod: workload.pod,
      clusterObjects: clusterObjects,
    };
  });
}

/** Explains why a workload that has no errors has no pod to size. */
export function describeMissingPod({ containerCount, placeholders }: Workload, { quote }: ReadOptions): string {
  if (containerCount !== undefined)
    return `it has ${containerCount} containers, and podfit sizes at most ${MAX_CONTAINERS}.`;
  return placeholders.length > 0 ? `${describePlaceholders(placeholders, quote)}.` : 'it has no pod of its own.';
}

export function requireOneWorkload(value: unknown, inputName: string, options: ReadOptions): ReadableWorkload {
  const workloads = requireWorkloads(value, inputName, options);
  if (workloads.length === 1 && workloads[0]) return workloads[0];
  throw new InputError(`${inputName} must hold one pod or workload, but holds ${workloads.length}.`);
}

/** Returns the labels, annotations and spec that an object gives its pods. */
export function getPodTemplate(object: JsonObject, shape: PodKind): JsonObject {
  const template = getValueAt(object, shape.template);
  if (!isObject(template)) return {};
  const metadata = {
    labels: peek(template, 'metadata', 'labels'),
    annotations: peek(template, 'metadata', 'annotations'),
  };
  return { metadata, spec: template.spec };
}
