import { count } from '../util/words';
import { isSameSize } from '../platforms/catalog';
import type { Report, WorkloadReport } from './report';

/** Counts the running pods in a report. The field is left out if the rows show no sign of a cluster. */
export function countPredictions(workloads: readonly WorkloadReport[]): Pick<Report, 'predictions'> {
  const recorded = workloads.filter((row) => row.recorded);
  if (recorded.length === 0 && workloads.every(({ skipped }) => skipped !== 'ordinary-node')) return {};
  const checked = recorded.filter(({ predicted }) => predicted !== undefined);
  const matched = checked.filter(({ predicted = null, flavor }) => isSameSize(predicted, flavor));
  return { predictions: { recorded: recorded.length, checked: checked.length, matched: matched.length } };
}

/** For example: `11 of 12 predictions matched the size of the running pod.` */
export function describePredictions({ predictions }: Pick<Report, 'predictions'>): string | undefined {
  if (predictions === undefined) return undefined;
  const { recorded, checked, matched } = predictions;
  if (recorded === 0) return 'No running pod records a size on this platform, so no prediction was checked.';
  const unchecked = `${count(recorded - checked, 'running pod')} could not be checked, because what was requested is not known.`;
  const result = `${matched} of ${count(checked, 'prediction')} matched the size of the running pod.`;
  return [checked < recorded ? unchecked : [], checked > 0 ? result : []].flat().join(' ');
}
