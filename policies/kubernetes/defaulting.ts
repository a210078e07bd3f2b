import { isHugepages, type Container, type Pod, type ResourceBlock } from './pod';
import { max, RESOURCES } from './quantity';
import { aggregate } from './requests';
import type { Cluster } from './versions';

/** The API server silently drops the fields whose feature gate is off. */
export function dropDisabledFields(pod: Pod, { can }: Cluster): Pod {
  if (can.sidecars && can.resizePolicy && can.podLevel) return pod;
  return {
    ...pod,
    podLevel: can.podLevel ? pod.podLevel : undefined,
    containers: pod.containers.map((container) => ({
      ...container,
      role: container.role === 'sidecar' && !can.sidecars ? 'init' : container.role,
      resizePolicy: can.resizePolicy ? container.resizePolicy : [],
    })),
  };
}

/** Returns the pod as the API server stores it. A template is defaulted only when a pod is created from it. */
export function defaultPod(written: Pod, cluster: Cluster): Pod {
  return defaultAtCreate(defaultAtDecode(written, cluster), cluster);
}

/** Applies the defaults that a pod gets before admission, and again after each webhook's patch. */
export function defaultAtDecode(written: Pod, cluster: Cluster): Pod {
  const kept = dropDisabledFields(written, cluster);
  const pod = kept.containers.some(lacksRequest)
    ? { ...kept, containers: kept.containers.map(defaultContainer) }
    : kept;
  return cluster.can.podLevelLimitDefaults ? pod : withPodLevelDefaults(pod, cluster);
}

/** Newer versions default pod-level resources after admission, when every container's resources are final. */
export function defaultAtCreate(pod: Pod, cluster: Cluster): Pod {
  return cluster.can.podLevelLimitDefaults ? withPodLevelDefaults(pod, cluster) : pod;
}

function withPodLevelDefaults(pod: Pod, cluster: Cluster): Pod {
  return pod.podLevel ? { ...pod, podLevel: defaultPodLevel(pod.podLevel, pod.containers, cluster) } : pod;
}

/** A missing request defaults to the limit. An explicit request of zero is kept. */
function defaultContainer(container: Container): Container {
  if (!lacksRequest(container)) return container;
  const written = container.written ?? container;
  // In V8, a spread that adds a field gives each object its own hidden class, which slows every later read.
  return Object.assign({}, container, { requests: new Map([...container.limits, ...container.requests]), written });
}

function lacksRequest({ requests, limits }: Container): boolean {
  for (const resource of limits.keys()) if (!requests.has(resource)) return true;
  return false;
}

/** Missing pod-level requests default to the containers' total, or else to the pod-level limit. */
function defaultPodLevel(written: ResourceBlock, containers: readonly Container[], { can }: Cluster): ResourceBlock {
  if (written.requests.size + written.limits.size === 0) return written;
  const requests = new Map(written.requests);
  const limits = new Map(written.limits);

  const pageSizes = containers.flatMap((container) => [...container.limits.keys()].filter(isHugepages));
  for (const size of can.podLevelHugepages ? pageSizes : []) {
    if (!requests.has(size) && !limits.has(size)) limits.set(size, aggregate(containers, 'limits', size));
  }
  if (limits.size === 0 && !can.podLevelLimitDefaults) return written;

  for (const resource of RESOURCES) {
    if (requests.has(resource) || !containers.some((container) => container.requests.has(resource))) continue;
    requests.set(resource, aggregate(containers, 'requests', resource));
  }
  for (const [resource, limit] of limits) if (!requests.has(resource)) requests.set(resource, limit);

  for (const [resource, request] of can.podLevelLimitDefaults ? requests : []) {
    if (limits.has(resource) || !containers.every((container) => container.limits.has(resource))) continue;
    limits.set(resource, max(request, aggregate(containers, 'limits', resource)));
  }
  return { ...written, requests, limits, written: written.written ?? written };
}
