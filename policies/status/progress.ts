import { withActualResources, findReportedResources } from '../kubernetes/actual-resources';
import type { Pod } from '../kubernetes/pod';
import type { PodStatus } from '../kubernetes/read-status';

export type ResizeState = 'done' | 'not-yet-seen' | 'in-progress' | 'failing' | 'Deferred' | 'Infeasible' | 'unknown';

export interface ResizeProgress {
  readonly state: ResizeState;
  /** The kubelet's message, or the evidence for the state. */
  readonly detail?: string;
}

/** Works out how far a pod's in-place resize is, from the conditions and generations in its status. */
export function findResizeProgress(
  pod: Pod,
  status: PodStatus | undefined,
  generation: number | undefined,
): ResizeProgress {
  if (status === undefined) return { state: 'unknown', detail: 'The pod has no status.' };
  const [pending, inProgress] = [status.pending, status.inProgress].map((condition) =>
    condition?.isTrue ? condition : undefined,
  );
  const tried = pending?.observedGeneration;
  const seen = tried === undefined ? status.observedGeneration : Math.max(tried, status.observedGeneration ?? 0);
  if (generation !== undefined && seen !== undefined && seen < generation) {
    return { state: 'not-yet-seen', detail: `The kubelet is at generation ${seen} of ${generation}.` };
  }
  const running = inProgress?.reason === 'Error' ? 'failing' : 'in-progress';
  if (pending) {
    const earlier = inProgress && `An earlier resize is ${running.replace('-', ' ')}.`;
    const isDated = generation !== undefined && tried !== undefined && tried < generation;
    const dated = isDated && `It was last tried at generation ${tried} of ${generation}.`;
    const detail = [pending.message, dated, earlier].filter(Boolean).join(' ');
    return { state: pending.reason === 'Infeasible' ? 'Infeasible' : 'Deferred', detail: detail || undefined };
  }
  if (inProgress) return { state: running, detail: inProgress.message };
  if (status.resize === 'Deferred' || status.resize === 'Infeasible') return { state: status.resize };
  if (status.resize !== undefined) return { state: status.resize === 'Proposed' ? 'not-yet-seen' : 'in-progress' };
  return compareWithSpec(pod, status);
}

/**
 * Having no resize conditions does not prove that a resize is done, so the reported resources are compared with the
 * spec.
 */
function compareWithSpec(pod: Pod, status: PodStatus): ResizeProgress {
  if (!pod.containers.some(({ name }) => findReportedResources(name, status)))
    return { state: 'unknown', detail: 'No running container reports its resources.' };
  const { containers, podLevel } = withActualResources(pod, status);
  if (podLevel === pod.podLevel && containers.every((each, index) => each === pod.containers[index]))
    return { state: 'done' };
  return {
    state: status.observedGeneration === undefined ? 'not-yet-seen' : 'in-progress',
    detail: 'No condition is set, but the reported resources differ from the spec.',
  };
}
