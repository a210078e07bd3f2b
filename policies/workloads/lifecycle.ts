import { isList } from '../util/json';
import type { Path } from '../util/path';
import { peek, peekText } from '../kubernetes/field-reader';
import type { PodKind } from './kinds';

const TEST_HOOKS = ['test', 'test-success', 'test-failure'];

/** Whether only `helm test` creates the object. A hook for any other event is part of an install. */
export function isHelmTest(object: unknown): boolean {
  const events = peekText(object, 'metadata', 'annotations', 'helm.sh/hook')?.split(',');
  return events?.every((event) => TEST_HOOKS.includes(event.trim().toLowerCase())) ?? false;
}

/** The annotations with which Argo CD and Helm mark a hook, order it, and delete it once it has succeeded. */
const HOOK_ANNOTATIONS = [
  {
    events: 'argocd.argoproj.io/hook',
    order: 'argocd.argoproj.io/sync-wave',
    deletion: 'argocd.argoproj.io/hook-delete-policy',
  },
  { events: 'helm.sh/hook', order: 'helm.sh/hook-weight', deletion: 'helm.sh/hook-delete-policy' },
];

/** An object that Helm or Argo CD creates only at some steps of a deploy. */
export interface Hook {
  /** Each step is an event with the hook's weight or wave, such as `pre-install/0`. Steps run one after another. */
  readonly steps: readonly string[];
  readonly isDeletedOnSuccess: boolean;
}

export function readHook(object: unknown): Hook | undefined {
  const annotations = peek(object, 'metadata', 'annotations');
  if (annotations === undefined) return undefined;
  for (const keys of HOOK_ANNOTATIONS) {
    const events = peekText(annotations, keys.events)?.split(',');
    if (events === undefined) continue;
    const order = Number(peekText(annotations, keys.order)) || 0;
    return {
      steps: events.map((event) => `${event.trim().toLowerCase()}/${order}`),
      isDeletedOnSuccess: /hook-?succeeded/i.test(peekText(annotations, keys.deletion) ?? ''),
    };
  }
  return undefined;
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

/**
 * Returns the path of the Job's spec if nothing deletes the pods of a Job or CronJob when they finish. A CronJob keeps
 * its last three successful Jobs and its last failed one, unless its history limits say otherwise.
 */
export function findJobWithoutCleanup(object: unknown, { group, kind, template }: PodKind): Path | undefined {
  if (group !== 'batch') return undefined;
  const spec = template.slice(0, -1).map(String);
  if (peek(object, ...spec, 'ttlSecondsAfterFinished') != null) return undefined;
  const limits = ['successfulJobsHistoryLimit', 'failedJobsHistoryLimit'].map((key) => peek(object, 'spec', key));
  return kind === 'CronJob' && limits.every((limit) => limit === 0) ? undefined : spec;
}
