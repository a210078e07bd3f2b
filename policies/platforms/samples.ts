import type { JsonObject } from '../util/json';

/** For the rule documentation: a manifest that a rule reports, and the same manifest fixed. */
export interface RuleExample {
  readonly settings?: JsonObject;
  readonly wrong: JsonObject;
  readonly right: JsonObject;
}

/** What a platform adds to the documentation of a rule. */
export interface RulePage {
  /** The text, in Markdown. */
  readonly details: string;
  /** Replaces the rule's own example, if that does not work on this platform. */
  readonly example?: RuleExample;
}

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

export function daemonSet(containers: JsonObject[], spec?: JsonObject): JsonObject {
  return {
    apiVersion: 'apps/v1',
    kind: 'DaemonSet',
    metadata: { name: 'logs' },
    spec: { template: { spec: { ...spec, containers } } },
  };
}

export function job(containers: JsonObject[], spec?: JsonObject): JsonObject {
  return {
    apiVersion: 'batch/v1',
    kind: 'Job',
    metadata: { name: 'migrate' },
    spec: { ...spec, template: { spec: { restartPolicy: 'Never', containers } } },
  };
}
