import type { JsonObject } from '../util/json';
import { formatPath, type Path } from '../util/path';
import { printable } from '../util/printable';
import { listSome } from '../util/words';
import { defaultPod } from '../kubernetes/defaulting';
import type { FieldChange } from '../kubernetes/changed-fields';
import { peek, peekText } from '../kubernetes/field-reader';
import { listResourceBlocks, LIST_NAMES } from '../kubernetes/pod';
import type { Cluster } from '../kubernetes/versions';
import { decideResize } from '../resize/decision';
import { predictContainerEffects } from '../resize/effects';
import { diffQuantities, toKubeletView, applyServerDefaults } from '../resize/resize';
import { isImmutableEdit, isResizeField, buildResizeRequest } from '../resize/resize-request';
import type { PodInContext } from '../resize/pod-context';
import type { PodKind } from '../workloads/kinds';
import type { ReadableWorkload } from '../workloads/readable-workload';

/** Whether a change to the pod spec replaces the running pods, and why. */
export interface Rollout {
  readonly rolls: boolean;
  readonly why: string;
}

/** Whether an in-place resize could bring the running pods to the new spec. */
export interface InPlaceVerdict {
  readonly allowed: boolean;
  readonly reasons: readonly string[];
  readonly restarts: readonly string[];
}

const KINDS_WITHOUT_ROLLOUT = ['ReplicaSet', 'ReplicationController', 'RayCluster', 'RayJob'];

/** The rollout of a pod that changes only through admission, as with a new LimitRange default. */
export const AT_NEXT_START: Rollout = { rolls: false, why: 'admission changes only pods that are created later' };

/** Predicts what the workload's controller does with `changes`, whose paths are relative to the pod. */
export function predictRollout(object: JsonObject, shape: PodKind, changes: readonly FieldChange[]): Rollout {
  const { group, kind, copies } = shape;
  const noRollout = (why: string): Rollout => ({ rolls: false, why });
  if (changes.length === 0) return noRollout('the pod is the same');
  if (copies === 'one') {
    const isReplaced = changes.some((change) => isResizeField(change.path) || isImmutableEdit(change));
    return isReplaced
      ? { rolls: true, why: 'applying it takes a new Pod' }
      : noRollout('the Pod is updated as it runs');
  }
  if (copies === 'job' && shape.isFixed)
    return { rolls: true, why: `a ${kind}'s template is immutable, so it takes a new ${kind}` };
  if (kind === 'CronJob' || kind === 'ScaledJob') return noRollout('the next Job gets it');
  const isOnDelete = peekText(object, 'spec', 'updateStrategy', 'type') === 'OnDelete';
  if (isOnDelete || KINDS_WITHOUT_ROLLOUT.includes(kind) || group === 'kubeflow.org')
    return noRollout('only pods that are created later get it');
  if (kind === 'StatefulSet' && isBehindPartition(object)) return noRollout('its partition holds every pod back');
  return peek(object, 'spec', 'paused') === true
    ? noRollout('the rollout is paused')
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
export function findStoredChanges(
  before: ReadableWorkload,
  after: ReadableWorkload,
  changes: readonly FieldChange[],
  cluster: Cluster,
): readonly FieldChange[] {
  if (before.workload.shape.copies !== 'one') return changes;
  const [old, wanted] = [
    listResourceBlocks(defaultPod(before.pod, cluster)),
    listResourceBlocks(defaultPod(after.pod, cluster)),
  ];
  const isSame =
    old.length === wanted.length && old.every((block, index) => diffQuantities(block, wanted[index]).length === 0);
  const isQuantityField = (path: Path): boolean =>
    isResizeField(path) && LIST_NAMES.some((list) => path.at(-2) === list);
  return isSame ? changes.filter(({ path }) => !isQuantityField(path)) : changes;
}

export function checkInPlaceResize(before: PodInContext, after: PodInContext, fields: readonly Path[]): InPlaceVerdict {
  const { cluster, platform } = after.options;
  const resize = applyServerDefaults(cluster, buildResizeRequest(before, after, []));
  // The platform's flavor annotations are ignored: they mean nothing on a normal node, and the platform never resizes
  // in place.
  const others = fields.filter(
    (path) => !isResizeField(path) && !platform.profile.writtenKeys.includes(String(path.at(-1))),
  );
  const beyond = [...others.map(formatPath), ...(resize.dropsPodLevel ? ['spec.resources'] : [])];
  const reasons = [
    ...decideResize(resize, undefined).refusals.map(({ message }) => message),
    ...(beyond.length > 0 ? [`A resize would not change ${listSome(beyond, 3)}.`] : []),
  ].map(printable);
  const mayRestart =
    reasons.length === 0 && resize.after.containers.some(({ resizePolicy }) => resizePolicy.length > 0);
  const effects = mayRestart ? predictContainerEffects(toKubeletView(resize)) : [];
  return {
    allowed: reasons.length === 0,
    reasons,
    restarts: effects.flatMap(({ name, action }) => (action === 'restarted' ? name : [])),
  };
}
