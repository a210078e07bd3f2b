import type { JsonObject } from '../json';
import { defaultPod } from '../kubernetes/defaulting';
import type { Kind } from '../kubernetes/kinds';
import type { Requirements } from '../kubernetes/pod';
import { refusalsOf } from '../kubernetes/resize/refusals';
import { effectsOf } from '../kubernetes/resize/effects';
import { differencesOf, onNode, resizeIn } from '../kubernetes/resize/request';
import { peek, peekText } from '../kubernetes/field-reader';
import type { Cluster } from '../kubernetes/versions';
import { formatPath, type Path } from '../path';
import { PIN, PINNED, SIZE } from '../flavors/keys';
import { printable } from '../text/printable';
import { listSome } from '../text/words';
import type { FieldChange } from './differences';
import { isFrozen, isResizeField, requestOf } from './resize-request';
import type { Subject } from './subject';

/** What a change of the pod does to the pods that run. */
export interface Rollout {
  readonly rolls: boolean;
  readonly why: string;
}

/** Whether a resize could bring the running pods to the new spec. */
export interface InPlace {
  readonly allowed: boolean;
  readonly reasons: readonly string[];
  readonly restarts: readonly string[];
}

/** `changes` are those to the pod, with paths from it. */
export function rolloutOf(object: JsonObject, { kind, copies }: Kind, changes: readonly FieldChange[]): Rollout {
  const stays = (why: string): Rollout => ({ rolls: false, why });
  if (changes.length === 0) return stays('the pod is the same');
  if (copies === 'one') {
    const isReplaced = changes.some((change) => isResizeField(change.path) || isFrozen(change));
    return isReplaced ? { rolls: true, why: 'applying it takes a new Pod' } : stays('the Pod is updated as it runs');
  }
  if (kind === 'Job') return { rolls: true, why: "a Job's template is immutable, so it takes a new Job" };
  if (kind === 'CronJob') return stays('the next Job gets it');
  const isOnDelete = peekText(object, 'spec', 'updateStrategy', 'type') === 'OnDelete';
  if (isOnDelete || kind === 'ReplicaSet' || kind === 'ReplicationController')
    return stays('only pods that are created later get it');
  const partition = peek(object, 'spec', 'updateStrategy', 'rollingUpdate', 'partition');
  if (kind === 'StatefulSet' && typeof partition === 'number' && partition > 0) {
    if (partition >= Number(peek(object, 'spec', 'replicas') ?? 1)) return stays('its partition holds every pod back');
  }
  return peek(object, 'spec', 'paused') === true
    ? stays('the rollout is paused')
    : { rolls: true, why: 'its template changes' };
}

/** A bare Pod is stored with its defaults, so spelling one out changes nothing. A template is stored as written. */
export function isStoredAlike(before: Subject, after: Subject, cluster: Cluster): boolean {
  if (before.workload.shape.copies !== 'one') return false;
  const stored = ({ pod }: Subject): Requirements[] => {
    const { containers, podLevel } = defaultPod(pod, cluster);
    return [...containers, ...(podLevel ? [podLevel] : [])];
  };
  const [old, wanted] = [stored(before), stored(after)];
  return old.length === wanted.length && old.every((block, index) => differencesOf(block, wanted[index]).length === 0);
}

export function inPlaceOf(before: Subject, after: Subject, fields: readonly Path[], cluster: Cluster): InPlace {
  const resize = resizeIn(cluster, requestOf(before, after, []));
  // A flavor's annotations mean nothing off CCI, and on CCI nothing is resized in place.
  const others = fields.filter((path) => !isResizeField(path) && ![SIZE, PIN, PINNED].includes(String(path.at(-1))));
  const beyond = [...others.map(formatPath), ...(resize.dropsPodLevel ? ['spec.resources'] : [])];
  const reasons = [
    ...refusalsOf(resize).map(({ message }) => message),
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
