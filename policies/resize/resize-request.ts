import { formatPath, type Path } from '../util/path';
import { changedFields, type FieldChange } from '../kubernetes/differences';
import { peek } from '../kubernetes/field-reader';
import { templateOf, type Subject } from '../workloads/subject';
import type { Request } from './request';
import { askedPod, runningPod, type Situated } from './situation';

/** What an ordinary update may do to a pod's spec, beside changing its images. */
const UPDATABLE: Readonly<Record<string, readonly FieldChange['type'][]>> = {
  activeDeadlineSeconds: ['addition', 'edit'],
  tolerations: ['addition'],
  schedulingGates: ['removal'],
};

function isContainerList(key: unknown): boolean {
  return key === 'containers' || key === 'initContainers';
}

/** The rest of a path that leads into the `resources` of the pod or of a container. */
function withinResources(path: Path): Path | undefined {
  const at = isContainerList(path[1]) ? 3 : 1;
  return path[0] === 'spec' && path[at] === 'resources' ? path.slice(at + 1) : undefined;
}

/** Paths from the pod. A change in the number of containers is refused, so it is not listed as another edit. */
export function isResizeField(path: Path): boolean {
  const within = withinResources(path);
  if (within) return within.length === 0 || ['requests', 'limits', 'claims'].includes(String(within[0]));
  const [top, key, index, field] = path;
  return top === 'spec' && isContainerList(key) && (index === undefined || field === 'resizePolicy');
}

/** Whether an ordinary update is refused for this edit, which is no part of a resize. Unknown keys are just discarded. */
export function isFrozen({ path, type }: FieldChange): boolean {
  const [top, key, , field] = path;
  if (top !== 'spec' || withinResources(path) || (isContainerList(key) && field === 'image')) return false;
  return !Object.entries(UPDATABLE).some(([name, types]) => name === key && types.includes(type));
}

/** The edits that are no part of a resize, with paths from the pod. */
export function otherEdits(before: Subject, after: Subject): FieldChange[] {
  const { shape } = before.workload;
  // A manifest lacks what the cluster filled in, and does not ask for its removal.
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
