import { formatPath, type Path } from '../util/path';
import { findChangedFields, type FieldChange } from '../kubernetes/changed-fields';
import { peek } from '../kubernetes/field-reader';
import { getPodTemplate, type ReadableWorkload } from '../workloads/readable-workload';
import type { ResizeRequest } from './resize';
import { admitDesiredPod, admitRunningPod, type PodInContext } from './pod-context';

/** The changes that an ordinary update may make to a pod's spec, apart from changing images. */
const UPDATABLE: Readonly<Record<string, readonly FieldChange['type'][]>> = {
  activeDeadlineSeconds: ['addition', 'edit'],
  tolerations: ['addition'],
  schedulingGates: ['removal'],
};

function isContainerList(key: unknown): boolean {
  return key === 'containers' || key === 'initContainers';
}

/** If the path leads into the `resources` of the pod or a container, returns the part after that key. */
function getPathInResources(path: Path): Path | undefined {
  const at = isContainerList(path[1]) ? 3 : 1;
  return path[0] === 'spec' && path[at] === 'resources' ? path.slice(at + 1) : undefined;
}

/**
 * Whether a resize covers this path, which is relative to the pod. An added or removed container counts, because the
 * resize reports that refusal itself.
 */
export function isResizeField(path: Path): boolean {
  const within = getPathInResources(path);
  if (within) return within.length === 0 || ['requests', 'limits', 'claims'].includes(String(within[0]));
  const [top, key, index, field] = path;
  return top === 'spec' && isContainerList(key) && (index === undefined || field === 'resizePolicy');
}

/**
 * Whether an ordinary pod update would be refused for this edit, which is not part of a resize. An unknown key under
 * `resources` is not refused, only discarded.
 */
export function isImmutableEdit({ path, type }: FieldChange): boolean {
  const [top, key, , field] = path;
  if (top !== 'spec' || getPathInResources(path) || (isContainerList(key) && field === 'image')) return false;
  return !Object.entries(UPDATABLE).some(([name, types]) => name === key && types.includes(type));
}

/** Lists the edits that are not part of a resize, with paths relative to the pod. */
export function findOtherEdits(before: ReadableWorkload, after: ReadableWorkload): FieldChange[] {
  const { shape } = before.workload;
  // A manifest lacks the fields that the cluster filled in, which does not mean that the user wants them removed.
  const ignoresRemovals = before.workload.status !== undefined && after.workload.status === undefined;
  return findChangedFields(getPodTemplate(before.object, shape), getPodTemplate(after.object, shape)).filter(
    ({ path, type }) => !isResizeField(path) && !(type === 'removal' && ignoresRemovals),
  );
}

export function buildResizeRequest(
  before: PodInContext,
  after: PodInContext,
  others: readonly FieldChange[],
): ResizeRequest {
  const template = getPodTemplate(before.object, before.workload.shape);
  const running = admitRunningPod(before);
  return {
    before: running,
    after: admitDesiredPod(after, running),
    admissionContext: after.options.admissionContext,
    status: before.workload.status,
    isWindows: peek(template, 'spec', 'os', 'name') === 'windows',
    isStatic: peek(template, 'metadata', 'annotations', 'kubernetes.io/config.mirror') !== undefined,
    neverRestarts: peek(template, 'spec', 'restartPolicy') === 'Never',
    immutableEdits: others.filter(isImmutableEdit).map(({ path }) => formatPath(path)),
  };
}
