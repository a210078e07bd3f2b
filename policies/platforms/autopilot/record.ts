import { isObject } from '../../util/json';
import { FieldReader, peek, peekList } from '../../kubernetes/field-reader';
import type { Pod } from '../../kubernetes/pod';
import { perResource, type Amounts } from '../../kubernetes/quantity';
import { readResourceBlock } from '../../kubernetes/read-resources';
import { findPeak } from '../../kubernetes/requests';
import { getPodAnnotation, type Workload } from '../../workloads/workload';
import { covers } from '../catalog';
import { findNodeProvider, type PodEvidence } from '../size-record';
import { ADJUSTMENT, CLASS_LABEL } from './profile';

/** GKE gives this prefix to the nodes of a Standard cluster. Those of an Autopilot cluster start with `gk3-`. */
const STANDARD_NODE = 'gke-';

/** As in Kubernetes, a missing request takes its limit's value. */
function sumRequests({ containers }: Pod): Amounts {
  return perResource((resource) =>
    findPeak(containers, ({ requests, limits }) => requests.get(resource) ?? limits.get(resource) ?? 0n),
  );
}

/**
 * A pod from an Autopilot cluster has been adjusted, so its requests are its size. What it asked for is known only from
 * the adjustment annotation, which is on a bare pod or else on the controller.
 */
export function readAutopilotRecord(workload: Workload, controller: Workload | undefined): PodEvidence {
  const { pod, status } = workload;
  if (pod === null) return undefined;
  if ((findNodeProvider(workload) ?? 'gke') !== 'gke') return 'ordinary-node';
  const hasClass = pod.demands?.nodeLabels.some(({ key }) => key === CLASS_LABEL) === true;
  if (status?.nodeName?.startsWith(STANDARD_NODE) && !hasClass) return 'ordinary-node';
  const size = sumRequests(pod);
  const adjustment = parseJson(
    getPodAnnotation(workload, ADJUSTMENT) ?? controller?.metadata.at(-1)?.annotations[ADJUSTMENT],
  );
  const [input, output] = ['input', 'output'].map((side) => withListedResources(pod, peek(adjustment, side)));
  // The annotation is out of date if the pod has changed since, as it does when a sidecar is injected.
  const isCurrent = output !== undefined && covers(size, sumRequests(output)) && covers(sumRequests(output), size);
  return { size, path: [...pod.path, 'containers'], submitted: isCurrent && input ? input : null };
}

function parseJson(text: unknown): unknown {
  try {
    return typeof text === 'string' ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the pod with the resources that one side of the annotation lists, or undefined if that lacks a container. */
function withListedResources(pod: Pod, side: unknown): Pod | undefined {
  const listed = [...peekList(side, 'initContainers'), ...peekList(side, 'containers')].filter(isObject);
  const reader = new FieldReader();
  const containers = pod.containers.flatMap((container) => {
    const entry = listed.find(({ name }) => name === container.name);
    if (entry === undefined) return [];
    const resources = { requests: entry.requests, limits: entry.limits };
    const { requests, limits } = readResourceBlock({ resources }, container.name, container.path, reader);
    return { ...container, requests, limits };
  });
  return reader.isComplete && containers.length === pod.containers.length ? { ...pod, containers } : undefined;
}
