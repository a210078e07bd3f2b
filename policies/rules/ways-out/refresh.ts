import { PIN, PINNED } from '../../platforms/cci/keys';
import type { WayOut } from '../../basics/note';
import { annotationPath, editsFor, planFor } from '../../platforms/cci/plan';
import type { Fitted } from '../../sizing/sizing';

/** For a pin that podfit wrote and that the resources have outgrown or fallen below, now or `after` a change. */
export function refreshOwnPin(sizing: Fitted, after = sizing): WayOut {
  const { workload } = sizing;
  const plan = planFor(after);
  if (plan !== undefined) return { text: 'run podfit fix to refresh the pin', edits: editsFor(workload, plan) };
  const edits = [PIN, PINNED].map((key) => ({ path: annotationPath(workload, key), value: null }));
  return { text: `remove ${PIN} and ${PINNED}`, edits };
}
