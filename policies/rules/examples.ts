import type { JsonObject } from '../util/json';

// These helpers build the wrong and right examples in the rules' documentation.
export { container, deployment, pod, requesting } from '../platforms/samples';

export function quota(hard: JsonObject): JsonObject {
  return { apiVersion: 'v1', kind: 'ResourceQuota', metadata: { name: 'team' }, spec: { hard } };
}

export function list(...items: JsonObject[]): JsonObject {
  return { apiVersion: 'v1', kind: 'List', items };
}

/** The Deployment `web` and a VerticalPodAutoscaler for it, in one List. */
export function withVerticalAutoscaler(
  workload: JsonObject,
  updateMode: string,
  recommendation?: JsonObject,
): JsonObject {
  const autoscaler = {
    apiVersion: 'autoscaling.k8s.io/v1',
    kind: 'VerticalPodAutoscaler',
    metadata: { name: 'web' },
    spec: { targetRef: { apiVersion: 'apps/v1', kind: 'Deployment', name: 'web' }, updatePolicy: { updateMode } },
    ...(recommendation && { status: { recommendation: { containerRecommendations: [recommendation] } } }),
  };
  return list(workload, autoscaler);
}
