import type { Problem } from '../../../util/problem';
import { listLongRunningContainers } from '../../../kubernetes/pod';
import type { CciOptions, CciPlacement } from '../input';

/** Reports a pod that has more containers than the account's `maxContainers` allows. */
export function checkCciContainerCount(
  { hasTooManyContainers, workload, pod }: CciPlacement,
  { maxContainers }: CciOptions,
): Problem[] {
  if (!hasTooManyContainers || pod === null) return [];
  const { length } = listLongRunningContainers(pod);
  const message =
    `${workload.title} has ${length} containers, and CCI takes ${maxContainers}. ` +
    `Move ${length - maxContainers} to another pod, or set maxContainers to ${length} if your account allows it.`;
  return [{ message, path: [...pod.path, 'containers'] }];
}
