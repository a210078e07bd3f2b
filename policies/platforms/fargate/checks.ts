import { createFieldProblem } from '../../kubernetes/field-reader';
import { withWorkloadTitle, getPodAnnotation, annotationPath } from '../../workloads/workload';
import type { Catalog } from '../catalog';
import { describeMismatches, findLimitMismatches, reportLimitMismatches } from '../common/checks';
import { describeAmount, describeFlavor, findLargestQuantityPath } from '../describe';
import { roundUpToFlavor } from '../fit';
import { isFitted, type Placement, type PlatformProblem } from '../platform';
import { OVERHEAD } from './catalog';
import { CAPACITY_PROVISIONED } from './record';

export function checkFargateLimits(placement: Placement): PlatformProblem[] {
  if (!isFitted(placement) || placement.fit.intended === null) return [];
  const mismatches = findLimitMismatches(placement.pod.containers, 'limits', 'requests');
  const message =
    `${placement.workload.title} has limits above its requests, which Fargate does not size by. ` +
    `It gets ${describeFlavor(placement.fit.intended)} (${describeMismatches(mismatches)}). ` +
    'AWS demands limits equal to the requests, and has warned that a higher one can break the launch.';
  return reportLimitMismatches(mismatches, 'limits', message);
}

/**
 * Reports a pod that only Fargate's extra 256 MiB push into a larger flavor. It is silent if the pod would have to give
 * up more than a quarter of its memory, as one of 512Mi would.
 */
export function checkMemoryOverhead(placement: Placement, catalog: Catalog): PlatformProblem[] {
  if (!isFitted(placement) || placement.fit.intended === null) return [];
  const { need, workload } = placement;
  const requested = need.memory - need.reserved;
  const { flavor: smaller } = roundUpToFlavor(catalog, { cpu: need.cpu, memory: requested });
  if (smaller === null || smaller === placement.fit.intended || (need.memory - smaller.amounts.memory) * 4n > requested)
    return [];
  const message =
    `${workload.title} is just over ${describeFlavor(smaller)}, and is billed for ${describeFlavor(placement.fit.intended)}. ` +
    `It requests ${describeAmount(requested, 'memory')}, and Fargate adds ${describeAmount(OVERHEAD, 'memory')}.`;
  return [{ message, path: findLargestQuantityPath(need, 'memory'), suggestions: [{ cutToward: [smaller] }] }];
}

/** Reports a manifest that sets CapacityProvisioned as if it were a pin. A pod from a cluster has it legitimately. */
export function checkCapacityAnnotation(placement: Placement): PlatformProblem[] {
  const { workload, skip } = placement;
  if (
    skip !== undefined ||
    workload.status !== undefined ||
    getPodAnnotation(workload, CAPACITY_PROVISIONED.key) === undefined
  )
    return [];
  const path = annotationPath(workload, CAPACITY_PROVISIONED.key);
  const complaint = 'pins nothing. Fargate writes it itself, and sizes the pod by its requests.';
  return [
    withWorkloadTitle(
      placement,
      createFieldProblem(path, complaint, [{ text: 'remove it', edits: [{ path, value: null }] }]),
    ),
  ];
}
