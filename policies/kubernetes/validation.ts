import type { Problem } from '../util/problem';
import { createFieldProblem } from './field-reader';
import type { Container, Pod } from './pod';
import { checkContainerName, validateBlock } from './validate-block';
import { validatePodLevel } from './validate-pod-level';
import type { Cluster } from './versions';

/** Returns why the API server would refuse the pod's resources. */
export function validatePod(pod: Pod, cluster: Cluster): Problem[] {
  const problems: Problem[] = [];
  for (const container of pod.containers) {
    const { injection } = container;
    // The containers of one injection share their requests and limits, so only the first is checked.
    if (injection && pod.containers.find((each) => each.injection === injection) !== container) continue;
    problems.push(...validateBlock(container, checkContainerName));
    if (container.resizePolicy.length > 0) problems.push(...validateResizePolicy(container, pod, cluster));
  }
  if (pod.podLevel !== undefined) problems.push(...validatePodLevel(pod.podLevel, pod, cluster));
  return problems;
}

/** The API server validates a template as written, and validates each pod made from it again after defaulting. */
export function validateTemplate(written: Pod, defaulted: Pod, cluster: Cluster): Problem[] {
  const problems = validatePod(defaulted, cluster);
  // Only pod-level defaulting and a LimitRange can make an invalid template into a valid pod.
  const mayBecomeValid = defaulted.podLevel?.written !== undefined || defaulted.containers.some(({ given }) => given);
  return problems.length > 0 || !mayBecomeValid ? problems : validatePod(written, cluster);
}

function validateResizePolicy(container: Container, pod: Pod, { can, version }: Cluster): Problem[] {
  const path = [...container.path, 'resizePolicy'];
  if (container.role !== 'regular' && !can.resizePolicyOnInit) {
    return [
      createFieldProblem(path, `is not allowed on an init container in Kubernetes ${version}.`, [
        { text: 'remove it', edits: [{ path, value: null }] },
      ]),
    ];
  }
  return container.resizePolicy.flatMap(({ resourceName, restartPolicy }, index, entries) => {
    const namePath = [...path, index, 'resourceName'];
    const policyPath = [...path, index, 'restartPolicy'];
    if (resourceName !== 'cpu' && resourceName !== 'memory')
      return createFieldProblem(namePath, 'must be cpu or memory.');
    if (entries.findIndex((entry) => entry.resourceName === resourceName) < index) {
      return createFieldProblem(namePath, `lists ${resourceName} a second time.`);
    }
    if (restartPolicy === 'NotRequired') return [];
    if (restartPolicy !== 'RestartContainer')
      return createFieldProblem(policyPath, 'must be NotRequired or RestartContainer.');
    const suggestions = [{ text: 'set it to NotRequired', edits: [{ path: policyPath, value: 'NotRequired' }] }];
    if (pod.neverRestarts && can.refusesRestartPolicyInNeverPod) {
      return createFieldProblem(
        policyPath,
        'cannot be RestartContainer in a pod whose restartPolicy is Never.',
        suggestions,
      );
    }
    if (container.role === 'init' && can.refusesRestartPolicyOnPlainInit) {
      return createFieldProblem(
        policyPath,
        'cannot be RestartContainer on an init container that is not a sidecar.',
        suggestions,
      );
    }
    return [];
  });
}
