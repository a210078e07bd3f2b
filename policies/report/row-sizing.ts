import type { Edit } from '../util/edit';
import type { Sizing } from '../sizing/sizing';
import { sizeWithEdits } from '../sizing/what-if';
import { applyEditsToWorkload } from '../workloads/edited';
import type { Inventory, PlacedWorkload } from '../workloads/inventory';
import { findWorkloadRelations } from '../workloads/relations';
import type { Report, WorkloadReport } from './report';

/** Recovers the full sizing behind a report row, for formats that explain a row or try a suggestion on it. */
export interface RowSizing {
  /** The row itself, or the row of the workload whose template it uses. */
  readonly source: WorkloadReport;
  /** Sizes the workload again, after any edits. A report does not keep its sizings. */
  readonly size: (edits?: readonly Edit[]) => Sizing;
}

export type RowSizingLookup = (row: WorkloadReport) => RowSizing | undefined;

/** One target's workloads, and the function that sized them for the report. */
export interface SizedInventory {
  readonly inventory: Inventory;
  readonly getSizing: (item: PlacedWorkload) => Sizing;
}

/** Matches rows to workloads by position: the report must list the workloads of `inputs` in their order. */
export function createRowSizingLookup({ workloads: rows }: Report, inputs: readonly SizedInventory[]): RowSizingLookup {
  const rowSizings = new Map<WorkloadReport, RowSizing>();
  let first = 0;
  for (const { inventory, getSizing } of inputs) {
    const items = inventory.workloads;
    const templateSources = items.some(({ workload }) => workload.workloadRef)
      ? findWorkloadRelations(inventory).templateSources
      : undefined;
    const positions = templateSources && new Map(items.map((item, index) => [item, index]));
    for (const [index, item] of items.entries()) {
      const templateSource = templateSources?.get(item);
      const [row, source] = [rows[first + index], rows[first + (positions?.get(templateSource ?? item) ?? index)]];
      const own = templateSource ?? item;
      const size: RowSizing['size'] = (edits) => {
        if (edits === undefined) return getSizing(own);
        // The size that a running pod records would not hold after the edits.
        if (own.workload.status) return sizeWithEdits(getSizing(own), edits);
        return getSizing({ ...own, workload: applyEditsToWorkload(own.workload, edits) });
      };
      if (row && source) rowSizings.set(row, { source, size });
    }
    first += items.length;
  }
  return (row) => rowSizings.get(row);
}
