import type { Sizing } from '../sizing/sizing';
import { APPLY_ANNOTATION, isApplyOff } from '../workloads/apply-annotation';
import type { PlacedWorkload } from '../workloads/inventory';
import type { WorkloadRelations } from '../workloads/relations';
import type { OverlayChain } from '../workloads/unrendered';
import { withSkipReason, type Finding } from './finding';
import { findResizingOverlay } from './unrendered/resizing-overlay';

/**
 * Returns why `podfit fix` must skip a workload, if it must: the workload asks for that, or an edit there would change
 * another workload too, or would be undone by a controller or an overlay.
 */
export type SkipReasonFinder = (item: PlacedWorkload) => string | undefined;

export function createSkipReasonFinder(
  { templateSources, controllers }: WorkloadRelations,
  sizer: (item: PlacedWorkload) => Sizing,
): SkipReasonFinder {
  const templateUsers = new Map(
    [...templateSources].map(([templateUser, templateSource]) => [templateSource, templateUser]),
  );
  return (item) => {
    if (isApplyOff(item.workload)) return `it has the annotation ${APPLY_ANNOTATION}: "off"`;
    const templateUser = templateUsers.get(item);
    if (templateUser) return `${templateUser.workload.title} takes its pod from it, and would change too`;
    const controller = controllers.get(item);
    if (controller) return `${controller.workload.title} owns it, and would undo the change`;
    return findOverlaySkipReason(item, item.place.overlayChains ?? [], sizer);
  };
}

/** Returns a skip reason if an unrendered overlay may change the workload's size, which could make an edit wrong. */
export function findOverlaySkipReason(
  item: PlacedWorkload,
  overlayChains: readonly OverlayChain[],
  sizer: (item: PlacedWorkload) => Sizing,
): string | undefined {
  if (overlayChains.every(({ length }) => length === 0)) return undefined;
  const overlay = findResizingOverlay(item.workload, overlayChains, (workload) => sizer({ ...item, workload }));
  return overlay && `${overlay} may change its size, which only --render shows`;
}

export function withSkipReasons(
  findings: readonly Finding[],
  item: PlacedWorkload,
  findSkipReason: SkipReasonFinder,
): readonly Finding[] {
  const reason = findings.some(({ waysOut }) => waysOut) ? findSkipReason(item) : undefined;
  return reason === undefined ? findings : findings.map((finding) => withSkipReason(finding, reason));
}
