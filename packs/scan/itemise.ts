import { sizerFor } from '../../policies';
import { basisIn, type BasisOf } from '../../policies/report/basis';
import type { Report } from '../../policies/report/report';
import { savingsIn, type Savings } from '../../policies/report/savings';
import type { Prices } from '../../policies/report/totals';
import type { Config } from '../../policies/settings/config';
import type { TargetInventory } from './target-inventory';

/** A report, with what the formats for people show beyond it. */
export interface Itemised {
  readonly report: Report;
  readonly basisOf: BasisOf;
  readonly prices: Prices | undefined;
  readonly savings: Savings;
}

export function itemise(
  report: Report,
  targets: readonly Pick<TargetInventory, 'inventory'>[],
  config: Config,
): Itemised {
  const { prices } = config;
  const basisOf = basisIn(
    report,
    targets.map(({ inventory }) => ({ inventory, sizingOf: sizerFor(inventory, config) })),
  );
  return { report, basisOf, prices, savings: savingsIn(report, basisOf, prices) };
}
