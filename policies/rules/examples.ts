import type { JsonObject } from '../util/json';

// These helpers build the wrong and right examples in the rules' documentation.
export { container, deployment, pod, requesting } from '../platforms/samples';

export function quota(hard: JsonObject): JsonObject {
  return { apiVersion: 'v1', kind: 'ResourceQuota', metadata: { name: 'team' }, spec: { hard } };
}

export function list(...items: JsonObject[]): JsonObject {
  return { apiVersion: 'v1', kind: 'List', items };
}
