import type { Edit } from '../util/edit';
import type { Sizing } from '../sizing/sizing';
import { editedWorkload } from '../workloads/edited';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { tiesIn } from '../workloads/ties';
import type { Report, WorkloadReport } from './report';

/** Where a row's size comes from. */
export interface RowBasis {
  /** The row itself, or that of the workload that lends it a template. */
  readonly source: WorkloadReport;
  /** A report keeps no sizing, so this one is worked out when it is asked for, after any edits. */
  readonly size: (edits?: readonly Edit[]) => Sizing;
}

export type BasisOf = (row: WorkloadReport) => RowBasis | undefined;

/** One target's input, and how the report sized it. */
export interface Sizable {
  readonly inventory: Inventory;
  readonly sizingOf: (item: PlacedWorkload) => Sizing;
}

/** The report's rows are the workloads of the inputs, in their order. */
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
