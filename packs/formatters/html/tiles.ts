import { count } from '../../../policies/util/words';
import type { Comparison } from '../../../policies/compare/comparison';
import type { FlavorSize } from '../../../policies/platforms/catalog';
import type { Bill } from '../../../policies/report/bill';
import type { Report } from '../../../policies/report/report';
import { describeSaved, type Savings } from '../../../policies/report/savings';
import type { Totals } from '../../../policies/report/totals';
import type { Tile } from './model';
import { describePods } from './rows';

const MAX_TARGETS = 4;

/** The no-break spaces let a line break only after the slash. */
function formatSize({ cpu, memoryGiB }: FlavorSize): string {
  const formatAmount = (amount: number): string =>
    amount.toLocaleString('en', { maximumFractionDigits: amount < 100 ? 2 : 0 });
  return `${formatAmount(cpu)}\u00a0vCPU\u00a0/ ${formatAmount(memoryGiB)}\u00a0GiB`;
}

function formatCost({ amount, currency = '' }: NonNullable<Totals['monthlyCost']>): string {
  return `${amount.toLocaleString('en', { minimumFractionDigits: 2 })} ${currency}`;
}

/** Builds the tiles, which are the headline numbers at the top of the HTML report. */
export function buildCheckTiles({ totals, parts: { requested } }: Bill, savings: Savings): Tile[] {
  const share = (key: keyof FlavorSize): string => `${Math.round((requested[key] / totals[key]) * 100)}%`;
  const shares = {
    label: 'Requested',
    value: `${share('cpu')} of the vCPUs`,
    note: `${share('memoryGiB')} of the memory`,
  };
  return [
    { label: 'Billed', value: formatSize(totals), note: describePods(totals) },
    ...(totals.pods === 0 ? [] : [shares]),
    ...(totals.monthlyCost
      ? [{ label: 'Cost', value: formatCost(totals.monthlyCost), note: 'a month, without Jobs' }]
      : []),
    buildSavingsTile(savings),
  ];
}

/** Builds a tile for each of the largest targets. They are not summed. */
export function buildTargetTiles({ targets = [] }: Report): Tile[] {
  const largest = targets.toSorted((a, b) => b.totals.cpu - a.totals.cpu).slice(0, MAX_TARGETS);
  return largest.map(({ name: label, totals, failed, partial }) => {
    const cost = totals.monthlyCost ? `${formatCost(totals.monthlyCost)} a month, ` : '';
    const caveat = failed || partial ? ', not rendered in full' : '';
    return { label, value: formatSize(totals), note: cost + describePods(totals) + caveat };
  });
}

function buildSavingsTile({ ranked, total }: Savings): Tile {
  const [label, where] = ['Can be saved', `in ${count(ranked.length, 'workload')}`];
  if (ranked.length === 0) return { label, value: 'None found', note: 'No suggestion lowers the bill' };
  return total.monthlyCost?.amount
    ? { label, value: formatCost(total.monthlyCost), note: `a month, ${where}` }
    : { label, value: describeSaved(total), note: where };
}

/** Builds a tile for each platform. A total that leaves out workloads looks too low, so its tile says so. */
export function buildCompareTiles({ platforms, totals }: Comparison): Tile[] {
  const areAllPriced = platforms.every(({ prices }) => prices);
  return platforms.flatMap(({ id, name: label }) => {
    const own = totals[id];
    if (own === undefined) return [];
    const caveat = own.caveat === undefined ? '' : `. It ${own.caveat}`;
    const pods = `in ${count(own.pods, 'pod')}${caveat}`;
    const cost = own.monthlyCost && formatCost(own.monthlyCost);
    if (cost && areAllPriced) return { label, value: cost, note: `a month, for ${formatSize(own)} ${pods}` };
    return { label, value: formatSize(own), note: cost ? `${cost} a month, ${pods}` : pods };
  });
}
