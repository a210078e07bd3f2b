import type { JsonObject } from '../util/json';
import { formatPath, type Path } from '../util/path';
import { printable } from '../util/printable';
import { listSome } from '../util/words';
import { defaultPod } from '../kubernetes/defaulting';
import type { FieldChange } from '../kubernetes/differences';
import { peek, peekText } from '../kubernetes/field-reader';
import { blocksOf, LIST_NAMES } from '../kubernetes/pod';
import type { Cluster } from '../kubernetes/versions';
import { decide } from '../resize/decision';
import { effectsOf } from '../resize/effects';
import { differencesOf, onNode, resizeIn } from '../resize/request';
import { isFrozen, isResizeField, requestOf } from '../resize/resize-request';
import type { Situated } from '../resize/situation';
import type { Kind } from '../workloads/kinds';
import type { Subject } from '../workloads/subject';

/** Whether a change to the pod spec replaces the running pods, and why. */
export interface Rollout {
  readonly rolls: boolean;
  readonly why: string;
}

/** Whether an in-place resize could bring the running pods to the new spec. */
export interface InPlace {
  readonly allowed: boolean;
  readonly reasons: readonly string[];
  readonly restarts: readonly string[];
}

const KEEP_THEIR_PODS = ['ReplicaSet', 'ReplicationController', 'RayCluster', 'RayJob'];

/** The rollout of a pod that changes only through admission, as with a new LimitRange default. */
export const AT_NEXT_START: Rollout = { rolls: false, why: 'admission changes only pods that are created later' };

/** Predicts what the workload's controller does with `changes`, whose paths are relative to the pod. */
export function rolloutOf(object: JsonObject, shape: Kind, changes: readonly FieldChange[]): Rollout {
  const { group, kind, copies } = shape;
  const stays = (why: string): Rollout => ({ rolls: false, why });
  if (changes.length === 0) return stays('the pod is the same');
  if (copies === 'one') {
    const isReplaced = changes.some((change) => isResizeField(change.path) || isFrozen(change));
    return isReplaced ? { rolls: true, why: 'applying it takes a new Pod' } : stays('the Pod is updated as it runs');
  }
  if (copies === 'job' && shape.isFixed)
    return { rolls: true, why: `a ${kind}'s template is immutable, so it takes a new ${kind}` };
  if (kind === 'CronJob' || kind === 'ScaledJob') return stays('the next Job gets it');
  const isOnDelete = peekText(object, 'spec', 'updateStrategy', 'type') === 'OnDelete';
  if (isOnDelete || KEEP_THEIR_PODS.includes(kind) || group === 'kubeflow.org')
    return stays('only pods that are created later get it');
  if (kind === 'StatefulSet' && isBehindPartition(object)) return stays('its partition holds every pod back');
  return peek(object, 'spec', 'paused') === true
    ? stays('the rollout is paused')
    : { rolls: true, why: 'its template changes' };
}

function isBehindPartition(statefulSet: JsonObject): boolean {
  const partition = peek(statefulSet, 'spec', 'updateStrategy', 'rollingUpdate', 'partition');
  const replicas = Number(peek(statefulSet, 'spec', 'replicas') ?? 1);
  return typeof partition === 'number' && partition > 0 && partition >= replicas;
}

/**
 * Returns the changes that the API server would store. A bare Pod is stored with its defaults, so writing out a default
 * changes nothing. A template is stored as written.
 */
export function storedChanges(
  before: Subject,
  after: Subject,
  changes: readonly FieldChange[],
  cluster: Cluster,
): readonly FieldChange[] {
  if (before.workload.shape.copies !== 'one') return changes;
  const [old, wanted] = [blocksOf(defaultPod(before.pod, cluster)), blocksOf(defaultPod(after.pod, cluster))];
  const isAlike =
    old.length === wanted.length && old.every((block, index) => differencesOf(block, wanted[index]).length === 0);
  const isFigure = (path: Path): boolean => isResizeField(path) && LIST_NAMES.some((list) => path.at(-2) === list);
  return isAlike ? changes.filter(({ path }) => !isFigure(path)) : changes;
}

export function inPlaceOf(before: Situated, after: Situated, fields: readonly Path[]): InPlace {
  const { cluster, platform } = after.options;
  const resize = resizeIn(cluster, requestOf(before, after, []));
  // The platform's flavor annotations are ignored: they mean nothing on a normal node, and the platform never resizes
  // in place.
  const others = fields.filter(
    (path) => !isResizeField(path) && !platform.profile.written.includes(String(path.at(-1))),
  );
  const beyond = [...others.map(formatPath), ...(resize.dropsPodLevel ? ['spec.resources'] : [])];
  const reasons = [
    ...decide(resize, undefined).refusals.map(({ message }) => message),
    ...(beyond.length > 0 ? [`A resize would not change ${listSome(beyond, 3)}.`] : []),
  ].map(printable);
  const mayRestart =
    reasons.length === 0 && resize.after.containers.some(({ resizePolicy }) => resizePolicy.length > 0);
  const effects = mayRestart ? effectsOf(onNode(resize)) : [];
  return {
    allowed: reasons.length === 0,
    reasons,
    restarts: effects.flatMap(({ name, action }) => (action === 'restarted' ? name : [])),
  };
}
