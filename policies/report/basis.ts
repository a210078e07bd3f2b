import type { Edit } from '../util/edit';
import type { Sizing } from '../sizing/sizing';
import { editedWorkload } from '../workloads/edited';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { tiesIn } from '../workloads/ties';
import type { Report, WorkloadReport } from './report';

/** Recovers the full sizing behind a report row, for formats that explain a row or try a suggestion on it. */
export interface RowBasis {
  /** The row itself, or the row of the workload whose template it uses. */
  readonly source: WorkloadReport;
  /** Sizes the workload again, after any edits. A report does not keep its sizings. */
  readonly size: (edits?: readonly Edit[]) => Sizing;
}

export type BasisOf = (row: WorkloadReport) => RowBasis | undefined;

/** One target's workloads, and the function that sized them for the report. */
export interface Sizable {
  readonly inventory: Inventory;
  readonly sizingOf: (item: PlacedWorkload) => Sizing;
}

/** Matches rows to workloads by position: the report must list the workloads of `inputs` in their order. */
export function basisIn({ workloads: rows }: Report, inputs: readonly Sizable[]): BasisOf {
  const bases = new Map<WorkloadReport, RowBasis>();
  let first = 0;
  for (const { inventory, sizingOf } of inputs) {
    const items = inventory.workloads;
    const lenders = items.some(({ workload }) => workload.workloadRef) ? tiesIn(inventory).lenders : undefined;
    for (const [index, item] of items.entries()) {
      const lender = lenders?.get(item);
      const [row, source] = [rows[first + index], rows[first + (lender ? items.indexOf(lender) : index)]];
      const own = lender ?? item;
      const size: RowBasis['size'] = (edits) =>
        sizingOf(edits ? { ...own, workload: editedWorkload(own.workload, edits) } : own);
      if (row && source) bases.set(row, { source, size });
    }
    first += items.length;
  }
  return (row) => bases.get(row);
}
