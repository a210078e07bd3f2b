import type { Problem } from '../util/problem';
import { createFieldProblem } from '../kubernetes/field-reader';
import { listLaterClusters } from '../kubernetes/versions';
import type { Sizing } from '../sizing/sizing';
import { allWithWorkloadTitle } from '../workloads/workload';
import { createPlatformCheck } from './platform-check';
import { prefixWithObjectTitle } from './cluster-object-errors';
import { pod, requesting } from './examples';
import type { BuiltInRule } from './rule';

const platformCheck = createPlatformCheck('ignored-resources');

export const ignoredResources: BuiltInRule = {
  id: 'ignored-resources',
  level: 'warning',
  headline: 'has a field with no effect',
  description: 'Resources are written in a way that Kubernetes accepts but does not use.',
  details:
    'Pod-level resources are dropped without a word before Kubernetes 1.34, unless the `PodLevelResources` gate is ' +
    'on, and Windows nodes do not take them. The rule also reports a key under `resources` that is not a field, ' +
    'and a null in place of a block or a quantity, which is mostly an indentation error or an empty template value. ' +
    'It reports a sizing field at the wrong depth, such as `limits` beside `resources` or `replicas` in the template, ' +
    'and a typo in its name, such as `resource`. Kubernetes drops those, or under strict validation refuses them.',
  example: {
    settings: { kubernetesVersion: '1.33' },
    wrong: pod([requesting('1', '2Gi')], undefined, { resources: { limits: { cpu: '2', memory: '4Gi' } } }),
    right: pod([requesting('1', '2Gi')]),
  },
  check(sizing, cap) {
    const { ignored } = sizing.workload;
    // If the pod states no resources at all, missing-resources already reports its empty fields.
    const own = sizing.fit?.refusal === 'no-resources' ? ignored.filter(({ suggestions }) => !suggestions) : ignored;
    const podLevel = checkPodLevel(sizing);
    const notes = allWithWorkloadTitle(sizing, [...own, ...podLevel]);
    return podLevel.length > 0 ? notes : [...notes, ...platformCheck(sizing, cap)];
  },
  checkObject: (object) => prefixWithObjectTitle(object, object.ignored),
};

function checkPodLevel({ workload: { pod }, input: { route }, options: { cluster } }: Sizing): Problem[] {
  if (!pod?.podLevel || pod.podLevel.requests.size + pod.podLevel.limits.size === 0) return [];
  const path = [...pod.path, 'resources'];
  const suggestions = [{ text: 'remove it and state the resources on the containers', edits: [{ path, value: null }] }];
  if (route === 'kubernetes' && !cluster.can.podLevel) {
    const later = listLaterClusters(cluster).find(({ can }) => can.podLevel)?.version;
    const cause =
      cluster.gates.PodLevelResources === false
        ? 'PodLevelResources is off'
        : `it is kept by default from ${later ?? ''}`;
    return [createFieldProblem(path, `is dropped by Kubernetes ${cluster.version} (${cause}).`, suggestions)];
  }
  const isRefused = pod.windows === 'os' && cluster.can.refusesPodLevelOnWindows;
  return pod.windows === undefined || isRefused
    ? []
    : [createFieldProblem(path, 'is not supported on the Windows nodes that the pod selects.', suggestions)];
}
