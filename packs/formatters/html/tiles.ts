import { count } from '../../../policies/util/words';
import type { Comparison } from '../../../policies/compare/comparison';
import type { Size } from '../../../policies/platforms/catalog';
import type { Bill } from '../../../policies/report/bill';
import type { Report } from '../../../policies/report/report';
import { describeSaved, type Savings } from '../../../policies/report/savings';
import type { Totals } from '../../../policies/report/totals';
import type { Tile } from './model';
import { describePods } from './rows';

const MOST_TARGETS = 4;

/** The no-break spaces let a line break only after the slash. */
function sizeText({ cpu, memoryGiB }: Size): string {
  const figure = (amount: number): string =>
    amount.toLocaleString('en', { maximumFractionDigits: amount < 100 ? 2 : 0 });
  return `${figure(cpu)}\u00a0vCPU\u00a0/ ${figure(memoryGiB)}\u00a0GiB`;
}

function costText({ amount, currency = '' }: NonNullable<Totals['monthlyCost']>): string {
  return `${amount.toLocaleString('en', { minimumFractionDigits: 2 })} ${currency}`;
}

/** Builds the tiles, which are the headline numbers at the top of the HTML report. */
export function checkTiles({ totals, parts: { requested } }: Bill, savings: Savings): Tile[] {
  const share = (key: keyof Size): string => `${Math.round((requested[key] / totals[key]) * 100)}%`;
  const shares = {
    label: 'Requested',
    value: `${share('cpu')} of the vCPUs`,
    note: `${share('memoryGiB')} of the memory`,
  };
  return [
    { label: 'Billed', value: sizeText(totals), note: describePods(totals) },
    ...(totals.pods === 0 ? [] : [shares]),
    ...(totals.monthlyCost
      ? [{ label: 'Cost', value: costText(totals.monthlyCost), note: 'a month, without Jobs' }]
      : []),
    savingsTile(savings),
  ];
}

/** Builds a tile for each of the largest targets. They are not summed. */
export function targetTiles({ targets = [] }: Report): Tile[] {
  const largest = targets.toSorted((a, b) => b.totals.cpu - a.totals.cpu).slice(0, MOST_TARGETS);
  return largest.map(({ name: label, totals, failed, partial }) => {
    const cost = totals.monthlyCost ? `${costText(totals.monthlyCost)} a month, ` : '';
    const caveat = failed || partial ? ', not rendered in full' : '';
    return { label, value: sizeText(totals), note: cost + describePods(totals) + caveat };
  });
}

function savingsTile({ ranked, total }: Savings): Tile {
  const [label, where] = ['Can be saved', `in ${count(ranked.length, 'workload')}`];
  if (ranked.length === 0) return { label, value: 'None found', note: 'No suggestion lowers the bill' };
  return total.monthlyCost?.amount
    ? { label, value: costText(total.monthlyCost), note: `a month, ${where}` }
    : { label, value: describeSaved(total), note: where };
}

/** Builds a tile for each platform. A total that leaves out workloads looks too low, so its tile says so. */
export function compareTiles({ platforms, totals }: Comparison): Tile[] {
  const areAllPriced = platforms.every(({ prices }) => prices);
  return platforms.flatMap(({ id, name: label }) => {
    const own = totals[id];
    if (own === undefined) return [];
    const caveat = own.caveat === undefined ? '' : `. It ${own.caveat}`;
    const pods = `in ${count(own.pods, 'pod')}${caveat}`;
    const cost = own.monthlyCost && costText(own.monthlyCost);
    if (cost && areAllPriced) return { label, value: cost, note: `a month, for ${sizeText(own)} ${pods}` };
    return { label, value: sizeText(own), note: cost ? `${cost} a month, ${pods}` : pods };
  });
}
