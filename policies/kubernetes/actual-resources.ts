import { getAmount, withAmount, LIST_NAMES, type Pod, type ResourceBlock } from './pod';
import { RESOURCES, roundUp } from './quantity';
import type { PodStatus, ReportedResources } from './read-status';

/** A cgroup cannot hold a smaller CPU request or limit, so a node reports these in place of smaller ones. */
const MIN_CGROUP_CPU = { requests: 2n, limits: 10n };

/** Returns the resources that a container runs with, or undefined if it is stopped or reports none. */
export function findReportedResources(name: string, status: PodStatus): ReportedResources | undefined {
  const reported = status.containers.get(name);
  return reported?.actual && reported.state !== 'stopped' ? reported : undefined;
}

/**
 * Returns the pod with the requests and limits that its node reports, which differ from the spec during a resize. A
 * block that already matches the report is returned as the same object.
 */
export function withActualResources(pod: Pod, status: PodStatus): Pod {
  const containers = pod.containers.map((container) => {
    const reported = findReportedResources(container.name, status);
    if (reported === undefined) return container;
    const { actual, allocated } = reported;
    return withReportedAmounts(container, {
      requests: actual?.requests ?? allocated ?? new Map(),
      limits: actual?.limits ?? new Map(),
    });
  });
  // The actual pod-level request is derived from the cgroup's weight, which is too coarse, so use the allocated one.
  const podLevelReported = status.actual ? { requests: status.allocated, limits: status.actual.limits } : {};
  return { ...pod, containers, podLevel: pod.podLevel && withReportedAmounts(pod.podLevel, podLevelReported) };
}

function withReportedAmounts<Block extends ResourceBlock>(
  block: Block,
  reported: Partial<Pick<ResourceBlock, 'requests' | 'limits'>>,
): Block {
  let running = block;
  for (const list of LIST_NAMES) {
    for (const resource of reported[list] ? RESOURCES : []) {
      const desired = roundUp(getAmount(block[list], resource), resource);
      const applied = roundUp(getAmount(reported[list], resource), resource);
      const isCgroupMinimum = resource === 'cpu' && desired < applied && applied <= MIN_CGROUP_CPU[list];
      if (desired !== 0n && applied !== desired && !isCgroupMinimum)
        running = { ...running, [list]: withAmount(running[list], resource, applied) };
    }
  }
  return running;
}
