import { peek } from '../kubernetes/field-reader';
import type { Request } from '../kubernetes/resize/request';
import { formatPath, type Path } from '../path';
import { changedFields } from './differences';
import { templateOf, type Subject } from './subject';

/** What an ordinary update may change in a pod's spec, beside its images. */
const UPDATABLE = ['activeDeadlineSeconds', 'tolerations', 'terminationGracePeriodSeconds', 'schedulingGates'];

function isContainerList(key: unknown): boolean {
  return key === 'containers' || key === 'initContainers';
}

/** Paths from the pod. A change in the number of containers is refused, so it is not listed as another edit. */
export function isResizeField([top, key, index, field]: Path): boolean {
  if (top !== 'spec') return false;
  return (
    key === 'resources' ||
    (isContainerList(key) && (index === undefined || field === 'resources' || field === 'resizePolicy'))
  );
}

/** The edits that are no part of a resize, with paths from the pod. */
export function otherEdits(before: Subject, after: Subject): Path[] {
  const { shape } = before.workload;
  // A manifest lacks what the cluster filled in, and does not ask for its removal.
  const ignoresRemovals = before.workload.status !== undefined && after.workload.status === undefined;
  return changedFields(templateOf(before.object, shape), templateOf(after.object, shape))
    .filter(({ path, isRemoval }) => !isResizeField(path) && !(isRemoval && ignoresRemovals))
    .map(({ path }) => path);
}

export function requestOf(before: Subject, after: Subject, others: readonly Path[]): Request {
  const template = templateOf(before.object, before.workload.shape);
  const isFrozen = ([top, key, , field]: Path): boolean =>
    top === 'spec' && !UPDATABLE.includes(String(key)) && !(isContainerList(key) && field === 'image');
  return {
    before: before.pod,
    after: after.pod,
    status: before.workload.status,
    isWindows: peek(template, 'spec', 'os', 'name') === 'windows',
    isStatic: peek(template, 'metadata', 'annotations', 'kubernetes.io/config.mirror') !== undefined,
    frozenEdits: others.filter(isFrozen).map(formatPath),
  };
}
