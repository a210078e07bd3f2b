import { GIB, ONE, type Amounts } from '../kubernetes/quantity';
import type { FlavorSize } from '../platforms/catalog';
import { isFitted } from '../platforms/platform';
import { mapBillParts, splitBill, type BillPart, type BillSplit } from '../sizing/split-bill';
import type { RowSizingLookup } from './row-sizing';
import type { WorkloadReport } from './report';
import { computeTotals, type Prices, type Totals } from './totals';

/** The totals of some workloads, and their breakdown by what is being paid for. */
export interface Bill {
  readonly totals: Totals;
  readonly parts: Readonly<Record<BillPart, Totals>>;
}

/**
 * Returns a function that gives the bill of any group of rows. Each row is broken down once, however many groups it is
 * in.
 */
export function createBillCalculator(
  getRowSizing: RowSizingLookup,
  prices: Prices | undefined,
): (rows: readonly WorkloadReport[]) => Bill {
  const breakdowns = new Map<WorkloadReport, BillSplit | undefined>();
  const getBreakdown = (row: WorkloadReport): BillSplit | undefined => {
    if (!breakdowns.has(row)) {
      const sizing = row.flavor === null ? undefined : getRowSizing(row)?.size();
      breakdowns.set(row, sizing && isFitted(sizing) && sizing.flavor ? splitBill(sizing, sizing.flavor) : undefined);
    }
    return breakdowns.get(row);
  };
  const sumPart = (rows: readonly WorkloadReport[], part: BillPart): Totals =>
    computeTotals(
      rows.map((row) => {
        const amounts = getBreakdown(row)?.[part];
        return { ...row, flavor: amounts ? toSize(amounts) : null };
      }),
      prices,
    );
  return (rows) => ({ totals: computeTotals(rows, prices), parts: mapBillParts((part) => sumPart(rows, part)) });
}

function toSize({ cpu, memory }: Amounts): FlavorSize {
  return { cpu: Number(cpu) / Number(ONE), memoryGiB: Number(memory) / Number(GIB) };
}
