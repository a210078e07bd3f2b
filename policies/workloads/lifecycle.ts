import { isList } from '../util/json';
import { peek, peekText } from '../kubernetes/field-reader';

const TEST_HOOKS = ['test', 'test-success', 'test-failure'];

/** Whether only `helm test` creates the object. A hook for any other event is part of an install. */
export function isHelmTest(object: unknown): boolean {
  const events = peekText(object, 'metadata', 'annotations', 'helm.sh/hook')?.split(',');
  return events?.every((event) => TEST_HOOKS.includes(event.trim().toLowerCase())) ?? false;
}

/** Whether a Job from a cluster has completed or failed. */
export function hasEnded(job: unknown): boolean {
  const conditions = peek(job, 'status', 'conditions');
  const isFinal = (condition: unknown): boolean =>
    ['Complete', 'Failed'].includes(peekText(condition, 'type') ?? '') && peek(condition, 'status') === 'True';
  return isList(conditions) && conditions.some(isFinal);
}

/** Kubeflow's jobs have the `suspend` field under `runPolicy`. */
export function isSuspended(object: unknown): boolean {
  return (peek(object, 'spec', 'suspend') ?? peek(object, 'spec', 'runPolicy', 'suspend')) === true;
}

/** Without a fixed name, each apply creates another object. */
export function hasFixedName(object: unknown): boolean {
  return peekText(object, 'metadata', 'name') !== undefined && !peekText(object, 'metadata', 'generateName');
}
