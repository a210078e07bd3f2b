import type { JsonObject } from '../../util/json';
import { container, daemonSet, pod, requesting, type Example, type RulePage } from '../samples';

// These examples and pages of the rule documentation are shared by several platforms.
export const small = requesting('500m', '1536Mi');

export const UNSTATED: Example = { wrong: pod([container('app')]), right: pod([small]) };

const requests = { cpu: '1', memory: '1536Mi' };

export const UNEVEN: Example = {
  wrong: pod([container('app', { requests, limits: { cpu: '2', memory: '4Gi' } })]),
  right: pod([container('app', { requests, limits: requests })]),
};

export function labelled(labels: JsonObject): JsonObject {
  return { ...pod([small]), metadata: { name: 'web', labels } };
}

export function podLevelPage(name: string): RulePage {
  return { details: `It also reports pod-level resources, which ${name}'s guide does not cover.` };
}

export function daemonSetPage(name: string): RulePage {
  return {
    details: `${name} runs no DaemonSet.`,
    example: { wrong: daemonSet([small]), right: daemonSet([small], { nodeSelector: { pool: 'own' } }) },
  };
}

export function unsupportedPage(details: string): RulePage {
  return { details, example: { wrong: pod([small], undefined, { hostNetwork: true }), right: pod([small]) } };
}

/** Documents the two annotation rules for a platform whose only key is the label that sends a pod there. */
export function labelPages(key: string, value: string): Record<string, RulePage> {
  const right = labelled({ [key]: value });
  return {
    'invalid-annotation': { details: `The label is \`${key}\`.`, example: { wrong: labelled({ [key]: true }), right } },
    'suspect-annotation': {
      details: `\`${key}\` counts only as a label of the pod.`,
      example: { wrong: pod([small], { [key]: value }), right },
    },
  };
}
