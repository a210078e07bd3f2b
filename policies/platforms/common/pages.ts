import type { JsonObject } from '../../util/json';
import { container, daemonSet, pod, requesting, type RuleExample, type RulePage } from '../samples';

// These examples and pages of the rule documentation are shared by several platforms.
export const SMALL_CONTAINER = requesting('500m', '1536Mi');

export const NO_RESOURCES_EXAMPLE: RuleExample = { wrong: pod([container('app')]), right: pod([SMALL_CONTAINER]) };

const requests = { cpu: '1', memory: '1536Mi' };

export const HIGH_LIMITS_EXAMPLE: RuleExample = {
  wrong: pod([container('app', { requests, limits: { cpu: '2', memory: '4Gi' } })]),
  right: pod([container('app', { requests, limits: requests })]),
};

export function labelledPod(labels: JsonObject): JsonObject {
  return { ...pod([SMALL_CONTAINER]), metadata: { name: 'web', labels } };
}

export function podLevelPage(name: string): RulePage {
  return { details: `It also reports pod-level resources, which ${name}'s guide does not cover.` };
}

export function daemonSetPage(name: string): RulePage {
  return {
    details: `${name} runs no DaemonSet.`,
    example: {
      wrong: daemonSet([SMALL_CONTAINER]),
      right: daemonSet([SMALL_CONTAINER], { nodeSelector: { pool: 'own' } }),
    },
  };
}

/** `spec` holds the fields that the example's pod must not have. */
export function restrictionPage(details: string, spec: JsonObject): RulePage {
  return {
    details,
    example: { wrong: pod([SMALL_CONTAINER], undefined, spec), right: pod([SMALL_CONTAINER]) },
  };
}

/** Documents the two annotation rules for a platform whose only key is the label that sends a pod there. */
export function labelPages(key: string, value: string): Record<string, RulePage> {
  const right = labelledPod({ [key]: value });
  return {
    'invalid-annotation': {
      details: `The label is \`${key}\`.`,
      example: { wrong: labelledPod({ [key]: true }), right },
    },
    'suspect-annotation': {
      details: `\`${key}\` counts only as a label of the pod.`,
      example: { wrong: pod([SMALL_CONTAINER], { [key]: value }), right },
    },
  };
}

export const HOST_PATH_VOLUME: JsonObject = { volumes: [{ name: 'data', hostPath: { path: '/var/lib/data' } }] };

/** Documents `size-mismatch` for a platform that records the size in an annotation. */
export function recordPage(key: string, other: string, predicted: string): RulePage {
  const recording = (size: string): JsonObject => ({
    ...pod([SMALL_CONTAINER], { [key]: size }),
    status: { phase: 'Running' },
  });
  return {
    details: `The record is the annotation \`${key}\`.`,
    example: { wrong: recording(other), right: recording(predicted) },
  };
}
