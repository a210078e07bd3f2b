import { amountIn, LIST_NAMES, type Pod, type Requirements } from '../pod';
import { RESOURCES, roundUp } from '../quantity';
import type { PodStatus, Reported } from './read-status';

export type ResizeState = 'done' | 'not-yet-seen' | 'in-progress' | 'failing' | 'Deferred' | 'Infeasible' | 'unknown';

export interface Progress {
  readonly state: ResizeState;
  /** The kubelet's own words, or what the state was told from. */
  readonly detail?: string;
}

/** The least CPU request and limit that a cgroup can hold, and so report. */
const LEAST_CPU = { requests: 2n, limits: 10n };

export function progressOf(pod: Pod, status: PodStatus | undefined, generation: number | undefined): Progress {
  if (status === undefined) return { state: 'unknown', detail: 'The pod has no status.' };
  const [pending, inProgress] = [status.pending, status.inProgress].map((condition) =>
    condition?.isTrue ? condition : undefined,
  );
  // A condition that speaks of an earlier generation says nothing of the latest change.
  const seen = pending?.observedGeneration ?? status.observedGeneration;
  if (generation !== undefined && seen !== undefined && seen < generation) {
    return { state: 'not-yet-seen', detail: `The kubelet is at generation ${seen} of ${generation}.` };
  }
  const running = inProgress?.reason === 'Error' ? 'failing' : 'in-progress';
  if (pending) {
    const earlier = inProgress && `An earlier resize is ${running.replace('-', ' ')}.`;
    const detail = [pending.message, earlier].filter(Boolean).join(' ');
    return { state: pending.reason === 'Infeasible' ? 'Infeasible' : 'Deferred', detail: detail || undefined };
  }
  if (inProgress) return { state: running, detail: inProgress.message };
  if (status.resize === 'Deferred' || status.resize === 'Infeasible') return { state: status.resize };
  if (status.resize !== undefined) return { state: status.resize === 'Proposed' ? 'not-yet-seen' : 'in-progress' };
  return compareFigures(pod, status);
}

/** The absence of conditions proves nothing by itself. */
function compareFigures({ containers, podLevel }: Pod, status: PodStatus): Progress {
  const pairs = containers.flatMap((container): [Requirements, Reported][] => {
    const reported = status.containers.get(container.name);
    return reported?.actual && reported.state !== 'stopped' ? [[container, reported]] : [];
  });
  if (pairs.length === 0) return { state: 'unknown', detail: 'No running container reports its resources.' };
  // A pod's request is read back from its cgroup's weight, which is too coarse to compare.
  if (podLevel && status.actual)
    pairs.push([podLevel, { ...status, actual: { ...status.actual, requests: undefined } }]);
  if (pairs.every(([block, reported]) => isInForce(block, reported, block === podLevel))) return { state: 'done' };
  return {
    state: status.observedGeneration === undefined ? 'not-yet-seen' : 'in-progress',
    detail: 'No condition is set, but the reported figures differ from the spec.',
  };
}

function isInForce(block: Requirements, { allocated, actual }: Reported, isPodLevel: boolean): boolean {
  return RESOURCES.every((resource) =>
    LIST_NAMES.every((list) => {
      const wanted = roundUp(amountIn(block[list], resource), resource);
      const reported = actual?.[list] ?? (list === 'requests' ? allocated : undefined);
      if (wanted === 0n || (reported === undefined && isPodLevel)) return true;
      const inForce = roundUp(amountIn(reported, resource), resource);
      return inForce === wanted || (resource === 'cpu' && wanted < inForce && inForce <= LEAST_CPU[list]);
    }),
  );
}
