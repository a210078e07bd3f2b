import type { Problem, Suggestion } from '../util/problem';
import { createFieldProblem } from './field-reader';
import {
  getAmount,
  getQuantityPath,
  isDefaulted,
  isHugepages,
  findQuantityOrigin,
  requestsItsLimit,
  getSourcePath,
  type Pod,
  type ResourceBlock,
} from './pod';
import { formatQuantity } from './quantity';
import { aggregate } from './requests';
import { describeInjected, suggestQuantity, validateBlock, type NameCheck } from './validate-block';
import type { Cluster } from './versions';

/** Returns why the API server would refuse a pod's pod-level resources (`spec.resources`). */
export function validatePodLevel(podLevel: ResourceBlock, pod: Pod, cluster: Cluster): Problem[] {
  const { can, version } = cluster;
  const path = [...podLevel.path, 'resources'];
  if (pod.windows === 'os' && can.refusesPodLevelOnWindows) {
    return [
      createFieldProblem(path, 'is not allowed in a Windows pod.', [
        { text: 'remove it', edits: [{ path, value: null }] },
      ]),
    ];
  }
  const checkName: NameCheck = (resource) =>
    resource === 'cpu' || resource === 'memory' || (isHugepages(resource) && can.podLevelHugepages)
      ? undefined
      : `is not a resource that Kubernetes ${version} takes at pod level. State it on a container.`;
  const problems = validateBlock(podLevel, checkName);
  if (podLevel.hasClaims) problems.push(createFieldProblem([...path, 'claims'], 'is not allowed at pod level.'));
  return problems.length > 0 ? problems : [...validateTotals(podLevel, pod, cluster), ...validateLimits(podLevel, pod)];
}

/** A pod-level request must cover the containers' requests, and a pod-level hugepage limit must cover their limits. */
function validateTotals(podLevel: ResourceBlock, { containers }: Pod, { can }: Cluster): Problem[] {
  return [...podLevel.requests].flatMap(([resource, request]) => {
    const list = isHugepages(resource) && can.podLevelHugepagesCoverContainers ? 'limits' : 'requests';
    const total = aggregate(containers, list, resource);
    if (request >= total) return [];
    const isInflated = containers.some((container) => list === 'requests' && requestsItsLimit(container, resource));
    // A request that defaulted to the containers' total does not grow when admission adds to them later.
    const isDerived = findQuantityOrigin(podLevel, 'requests', resource).from === 'containers';
    const path = isDerived ? [...podLevel.path, 'resources'] : getSourcePath(podLevel, 'requests', resource);
    const complaint =
      `${path.at(-1) === resource ? 'is' : `defaults requests.${resource} to`} ${formatQuantity(request, resource)}, but the containers' ${list} come to ${formatQuantity(total, resource)}` +
      (isInflated ? ', where one that has only a limit requests all of it.' : '.');
    const { edits } = suggestQuantity(podLevel, 'requests', resource, total);
    const raise: Suggestion =
      (podLevel.limits.get(resource) ?? total) < total && !isDefaulted(podLevel, 'limits', resource)
        ? {
            text: `set the pod-level request and limit to ${formatQuantity(total, resource)}`,
            edits: [...edits, ...suggestQuantity(podLevel, 'limits', resource, total).edits],
          }
        : {
            text: `${isDerived ? `set the pod-level requests.${resource}` : 'raise it'} to ${formatQuantity(total, resource)}`,
            edits,
          };
    return createFieldProblem(path, complaint, [raise]);
  });
}

/** No regular container's limit may exceed the pod-level limit, although the sum of their limits may. */
function validateLimits(podLevel: ResourceBlock, { containers }: Pod): Problem[] {
  return [...podLevel.limits].flatMap(([resource, podLimit]) =>
    containers.flatMap((container) => {
      const limit = getAmount(container.limits, resource);
      if (container.role !== 'regular' || limit <= podLimit || isHugepages(resource)) return [];
      const above = `above the pod-level limit of ${formatQuantity(podLimit, resource)}.`;
      const suggestions = [
        suggestQuantity(container, 'limits', resource, podLimit),
        suggestQuantity(podLevel, 'limits', resource, limit),
      ];
      const injected = describeInjected(container, 'limits', resource);
      return injected === undefined
        ? createFieldProblem(
            getQuantityPath(container, 'limits', resource),
            `is ${formatQuantity(limit, resource)}, ${above}`,
            suggestions,
          )
        : { message: `${injected}, ${above}`, path: getQuantityPath(podLevel, 'limits', resource), suggestions };
    }),
  );
}
