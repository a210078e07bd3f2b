import { formatPath, type Path } from '../util/path';
import { changedFields, type FieldChange } from '../kubernetes/differences';
import { peek } from '../kubernetes/field-reader';
import { templateOf, type Subject } from '../workloads/subject';
import type { Request } from './request';
import { askedPod, runningPod, type Situated } from './situation';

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
function withinResources(path: Path): Path | undefined {
  const at = isContainerList(path[1]) ? 3 : 1;
  return path[0] === 'spec' && path[at] === 'resources' ? path.slice(at + 1) : undefined;
}

/**
 * Whether a resize covers this path, which is relative to the pod. An added or removed container counts, because the
 * resize reports that refusal itself.
 */
export function isResizeField(path: Path): boolean {
  const within = withinResources(path);
  if (within) return within.length === 0 || ['requests', 'limits', 'claims'].includes(String(within[0]));
  const [top, key, index, field] = path;
  return top === 'spec' && isContainerList(key) && (index === undefined || field === 'resizePolicy');
}

/**
 * Whether an ordinary pod update would be refused for this edit, which is not part of a resize. An unknown key under
 * `resources` is not refused, only discarded.
 */
export function isFrozen({ path, type }: FieldChange): boolean {
  const [top, key, , field] = path;
  if (top !== 'spec' || withinResources(path) || (isContainerList(key) && field === 'image')) return false;
  return !Object.entries(UPDATABLE).some(([name, types]) => name === key && types.includes(type));
}

/** Lists the edits that are not part of a resize, with paths relative to the pod. */
export function otherEdits(before: Subject, after: Subject): FieldChange[] {
  const { shape } = before.workload;
  // A manifest lacks the fields that the cluster filled in, which does not mean that the user wants them removed.
  const ignoresRemovals = before.workload.status !== undefined && after.workload.status === undefined;
  return changedFields(templateOf(before.object, shape), templateOf(after.object, shape)).filter(
    ({ path, type }) => !isResizeField(path) && !(type === 'removal' && ignoresRemovals),
  );
}

export function requestOf(before: Situated, after: Situated, others: readonly FieldChange[]): Request {
  const template = templateOf(before.object, before.workload.shape);
  const running = runningPod(before);
  return {
    before: running,
    after: askedPod(after, running),
    surroundings: after.options.surroundings,
    status: before.workload.status,
    isWindows: peek(template, 'spec', 'os', 'name') === 'windows',
    isStatic: peek(template, 'metadata', 'annotations', 'kubernetes.io/config.mirror') !== undefined,
    neverRestarts: peek(template, 'spec', 'restartPolicy') === 'Never',
    frozenEdits: others.filter(isFrozen).map(({ path }) => formatPath(path)),
  };
}
