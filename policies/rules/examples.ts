import type { JsonObject } from '../basics/json';

export function container(name: string, resources?: JsonObject): JsonObject {
  return { name, image: `example/${name}`, ...(resources && { resources }) };
}

export function requesting(cpu: string, memory: string, name = 'app'): JsonObject {
  return container(name, { requests: { cpu, memory } });
}

export function pod(containers: JsonObject[], annotations?: JsonObject, spec?: JsonObject): JsonObject {
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { name: 'web', ...(annotations && { annotations }) },
    spec: { ...spec, containers },
  };
}

export function deployment(replicas: number, containers: JsonObject[]): JsonObject {
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name: 'web' },
    spec: { replicas, template: { spec: { containers } } },
  };
}
