import type { Note } from '../../../util/note';
import { countedContainers } from '../../../kubernetes/pod';
import type { CciOptions, OnCci } from '../arrival';

/** Reports a pod that has more containers than the account's `maxContainers` allows. */
export function notesOnContainers(
  { hasTooManyContainers, workload, pod }: OnCci,
  { maxContainers }: CciOptions,
): Note[] {
  if (!hasTooManyContainers || pod === null) return [];
  const { length } = countedContainers(pod);
  const message =
    `${workload.title} has ${length} containers, and CCI takes ${maxContainers}. ` +
    `Move ${length - maxContainers} to another pod, or set maxContainers to ${length} if your account allows it.`;
  return [{ message, path: [...pod.path, 'containers'] }];
}
