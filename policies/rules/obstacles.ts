import type { Sizing } from '../sizing/sizing';
import type { PlacedWorkload } from '../workloads/inventory';
import type { Ties } from '../workloads/ties';
import type { Passage } from '../workloads/unrendered';
import { withObstacle, type Finding } from './finding';
import { reshaperOf } from './unrendered/reshape';

/**
 * Returns why `podfit fix` must skip a workload, if it must: an edit there would change another workload too, or would
 * be undone by a controller or an overlay.
 */
export type ObstacleTo = (item: PlacedWorkload) => string | undefined;

export function obstaclesAmong({ lenders, controllers }: Ties, sizingOf: (item: PlacedWorkload) => Sizing): ObstacleTo {
  const borrowers = new Map([...lenders].map(([borrower, lender]) => [lender, borrower]));
  return (item) => {
    const borrower = borrowers.get(item);
    if (borrower) return `${borrower.workload.title} takes its pod from it, and would change too`;
    const controller = controllers.get(item);
    if (controller) return `${controller.workload.title} owns it, and would undo the change`;
    return overlayObstacle(item, item.place.passages ?? [], sizingOf);
  };
}

/** Returns a skip reason if an unrendered overlay may change the workload's size, which could make an edit wrong. */
export function overlayObstacle(
  item: PlacedWorkload,
  passages: readonly Passage[],
  sizingOf: (item: PlacedWorkload) => Sizing,
): string | undefined {
  if (passages.every(({ length }) => length === 0)) return undefined;
  const overlay = reshaperOf(item.workload, passages, (workload) => sizingOf({ ...item, workload }));
  return overlay && `${overlay} may change its size, which only --render shows`;
}

export function withObstacles(
  findings: readonly Finding[],
  item: PlacedWorkload,
  obstacleTo: ObstacleTo,
): readonly Finding[] {
  const reason = findings.some(({ waysOut }) => waysOut) ? obstacleTo(item) : undefined;
  return reason === undefined ? findings : findings.map((finding) => withObstacle(finding, reason));
}
