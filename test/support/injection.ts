import { listAssumedInjectors } from '../../policies/kubernetes/injected';
import { formatQuantity } from '../../policies/kubernetes/quantity';
import { admittedOf, namespace } from './cluster-objects';
import { container, pod } from './pods';

/** `istio-proxy sidecar 100m/128Mi 2/1Gi assumed`. A container of the manifest is just its name. */
function describe(block) {
  const { name, role, requests, limits, injection } = block;
  if (!injection) return name;
  const pair = (list) =>
    ['cpu', 'memory'].map((key) => (list.has(key) ? formatQuantity(list.get(key), key) : '-')).join('/');
  const isAssumed = listAssumedInjectors({ containers: [block] }).length > 0;
  return `${name} ${role} ${pair(requests)} ${pair(limits)}${isAssumed ? ' assumed' : ''}`;
}

/** What the injectors make of a pod. `within` holds its namespace's labels and annotations. */
export function injected({ containers = [container('500m/512Mi')], within, injectors, minor = 36, ...options } = {}) {
  const around = within ? [namespace(options.namespace, within)] : [];
  const admitted = admittedOf(pod(containers, options), around, { injectors, kubernetesVersion: `1.${minor}` });
  return {
    containers: admitted.pod.containers.map(describe),
    faults: admitted.remarks.invalid.map(({ message }) => message),
    doubts: admitted.remarks.warnings.map(({ message }) => message),
  };
}

export function containersOf(options) {
  return injected(options).containers;
}

/** Annotations that share a prefix. */
export function prefixed(prefix, entries) {
  return Object.fromEntries(Object.entries(entries).map(([key, value]) => [prefix + key, value]));
}

export const MESHED = namespace('shop', { labels: { 'istio-injection': 'enabled' } });

/** An install of Istio whose figures are known. */
export const KNOWN_ISTIO = {
  istio: { requests: { cpu: '50m', memory: '64Mi' }, limits: { cpu: '200m', memory: '256Mi' } },
};
