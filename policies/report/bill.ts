import { GIB, ONE, type Amounts } from '../kubernetes/quantity';
import type { Size } from '../platforms/catalog';
import { isFitted } from '../platforms/platform';
import { perPart, splitOf, type Part, type Split } from '../sizing/split';
import type { BasisOf } from './basis';
import type { WorkloadReport } from './report';
import { totalsOf, type Prices, type Totals } from './totals';

/** The totals of some workloads, and their breakdown by what is being paid for. */
export interface Bill {
  readonly totals: Totals;
  readonly parts: Readonly<Record<Part, Totals>>;
}

/**
 * Returns a function that gives the bill of any group of rows. Each row is broken down once, however many groups it is
 * in.
 */
export function billerFor(basisOf: BasisOf, prices: Prices | undefined): (rows: readonly WorkloadReport[]) => Bill {
  const splits = new Map<WorkloadReport, Split | undefined>();
  const splitIn = (row: WorkloadReport): Split | undefined => {
    if (!splits.has(row)) {
      const sizing = row.flavor === null ? undefined : basisOf(row)?.size();
      splits.set(row, sizing && isFitted(sizing) && sizing.flavor ? splitOf(sizing, sizing.flavor) : undefined);
    }
    return splits.get(row);
  };
  const totalsOfPart = (rows: readonly WorkloadReport[], part: Part): Totals =>
    totalsOf(
      rows.map((row) => {
        const amounts = splitIn(row)?.[part];
        return { ...row, flavor: amounts ? asSize(amounts) : null };
      }),
      prices,
    );
  return (rows) => ({ totals: totalsOf(rows, prices), parts: perPart((part) => totalsOfPart(rows, part)) });
}

function asSize({ cpu, memory }: Amounts): Size {
  return { cpu: Number(cpu) / Number(ONE), memoryGiB: Number(memory) / Number(GIB) };
}
