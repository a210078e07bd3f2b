import { createSizer } from '../../policies';
import { createRowSizingLookup, type RowSizingLookup } from '../../policies/report/row-sizing';
import type { Report } from '../../policies/report/report';
import { findSavings, type Savings } from '../../policies/report/savings';
import type { Prices } from '../../policies/report/totals';
import type { Config } from '../../policies/settings/config';
import type { TargetInventory } from './target-inventory';

/** A report, with what the formats for people show beyond it. */
export interface DetailedReport {
  readonly report: Report;
  readonly getRowSizing: RowSizingLookup;
  readonly prices: Prices | undefined;
  readonly savings: Savings;
}

export function buildDetailedReport(
  report: Report,
  targets: readonly Pick<TargetInventory, 'inventory'>[],
  config: Config,
): DetailedReport {
  const { prices } = config;
  const getRowSizing = createRowSizingLookup(
    report,
    targets.map(({ inventory }) => ({ inventory, getSizing: createSizer(inventory, config) })),
  );
  return { report, getRowSizing, prices, savings: findSavings(report, getRowSizing, prices) };
}
