import { InputError } from '../util/input-error';
import { isObject, valueAt, type JsonObject } from '../util/json';
import { fullMessage } from '../util/note';
import { describePlaceholders, peek } from '../kubernetes/field-reader';
import { MOST_CONTAINERS, type Pod } from '../kubernetes/pod';
import type { PlacedObject } from './cluster/copies';
import type { Kind } from './kinds';
import { findObjects } from './objects';
import type { ReadOptions } from './read-workload';
import type { Workload } from './workload';

/** A workload whose pod could be read, with the object that it was read from. */
export interface Subject {
  readonly object: JsonObject;
  readonly workload: Workload;
  readonly pod: Pod;
  /** The cluster objects, such as LimitRanges, that were read with it. */
  readonly beside?: readonly PlacedObject[];
}

/**
 * Returns the workloads in a value, and throws if any pod cannot be read. `inputName` names the input in the error,
 * such as "The pod before".
 */
export function subjectsIn(value: unknown, role: string, options: ReadOptions): Subject[] {
  const objects = findObjects(value, options);
  const beside = objects.flatMap((found): PlacedObject[] =>
    found.type === 'cluster' ? [{ object: found.object, source: 'input', root: found.root, place: {} }] : [],
  );
  return objects.flatMap((found) => {
    if (found.type !== 'workload') return [];
    const { workload } = found;
    const [problem] = workload.problems;
    if (problem !== undefined || workload.pod === null) {
      throw new InputError(
        `${role}: ${workload.title}: ${problem ? fullMessage(problem) : whyNoPod(workload, options)}`,
      );
    }
    return { object: valueAt(value, found.root) as JsonObject, workload, pod: workload.pod, beside };
  });
}

/** Explains why a workload that has no errors has no pod to size. */
export function whyNoPod({ crowd, placeholders }: Workload, { quote }: ReadOptions): string {
  if (crowd !== undefined) return `it has ${crowd} containers, and podfit sizes at most ${MOST_CONTAINERS}.`;
  return placeholders.length > 0 ? `${describePlaceholders(placeholders, quote)}.` : 'it has no pod of its own.';
}

export function oneSubjectIn(value: unknown, role: string, options: ReadOptions): Subject {
  const subjects = subjectsIn(value, role, options);
  if (subjects.length === 1 && subjects[0]) return subjects[0];
  throw new InputError(`${role} must hold one pod or workload, but holds ${subjects.length}.`);
}

/** Returns the labels, annotations and spec that an object gives its pods. */
export function templateOf(object: JsonObject, shape: Kind): JsonObject {
  const template = valueAt(object, shape.template);
  if (!isObject(template)) return {};
  const metadata = {
    labels: peek(template, 'metadata', 'labels'),
    annotations: peek(template, 'metadata', 'annotations'),
  };
  return { metadata, spec: template.spec };
}
