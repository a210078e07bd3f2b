import { amountIn, withAmount, LIST_NAMES, type Pod, type Requirements } from './pod';
import { RESOURCES, roundUp } from './quantity';
import type { PodStatus, Reported } from './read-status';

/** A cgroup cannot hold a smaller CPU request or limit, so a node reports these in place of smaller ones. */
const LEAST_CPU = { requests: 2n, limits: 10n };

/** Returns the resources that a container runs with, or undefined if it is stopped or reports none. */
export function reportOf(name: string, status: PodStatus): Reported | undefined {
  const reported = status.containers.get(name);
  return reported?.actual && reported.state !== 'stopped' ? reported : undefined;
}

/**
 * Returns the pod with the requests and limits that its node reports, which differ from the spec during a resize. A
 * block that already matches the report is returned as the same object.
 */
export function podInForce(pod: Pod, status: PodStatus): Pod {
  const containers = pod.containers.map((container) => {
    const reported = reportOf(container.name, status);
    if (reported === undefined) return container;
    const { actual, allocated } = reported;
    return blockInForce(container, {
      requests: actual?.requests ?? allocated ?? new Map(),
      limits: actual?.limits ?? new Map(),
    });
  });
  // The actual pod-level request is derived from the cgroup's weight, which is too coarse, so use the allocated one.
  const ofPod = status.actual ? { requests: status.allocated, limits: status.actual.limits } : {};
  return { ...pod, containers, podLevel: pod.podLevel && blockInForce(pod.podLevel, ofPod) };
}

function blockInForce<Block extends Requirements>(
  block: Block,
  reported: Partial<Pick<Requirements, 'requests' | 'limits'>>,
): Block {
  let running = block;
  for (const list of LIST_NAMES) {
    for (const resource of reported[list] ? RESOURCES : []) {
      const wanted = roundUp(amountIn(block[list], resource), resource);
      const inForce = roundUp(amountIn(reported[list], resource), resource);
      const isLeast = resource === 'cpu' && wanted < inForce && inForce <= LEAST_CPU[list];
      if (wanted !== 0n && inForce !== wanted && !isLeast)
        running = { ...running, [list]: withAmount(running[list], resource, inForce) };
    }
  }
  return running;
}
