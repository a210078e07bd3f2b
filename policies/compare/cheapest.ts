import { describeCost } from '../report/table';
import type { Totals } from '../report/totals';
import type { Cheapest, ComparedPlatform, ComparisonSummary } from './comparison';

interface Offer extends ComparedPlatform {
  readonly cost: NonNullable<Totals['monthlyCost']>;
  readonly caveat: string | undefined;
}

/**
 * Names the cheapest platform. A cost that leaves workloads out is low for that reason, so the message always says what
 * is left out.
 */
export function findCheapest(
  platforms: readonly ComparedPlatform[],
  totals: ComparisonSummary['totals'],
  isAllSeen: boolean,
): Cheapest | undefined {
  const offers = platforms.flatMap((platform): Offer[] => {
    const { monthlyCost: cost, caveat } = totals[platform.id] ?? {};
    return cost ? [{ ...platform, cost, caveat }] : [];
  });
  const isOneCurrency = new Set(offers.map(({ cost }) => cost.currency)).size === 1;
  if (offers.length < 2 || !isOneCurrency || offers.every(({ cost }) => cost.amount === 0)) return undefined;

  const lowest = lowestOffers(offers);
  const partial = lowest.filter(({ caveat }) => caveat !== undefined);
  const complete =
    partial.length === lowest.length ? lowestOffers(offers.filter(({ caveat }) => caveat === undefined)) : [];
  const among = offers.length < platforms.length ? ` of the ${offers.length} with prices` : '';
  const caveats = partial.map(({ name, caveat = '' }) => `${lowest.length > 1 ? name : 'it'} ${caveat}`);
  const message =
    `Cheapest${among}: ${describeOffers(lowest)}${caveats.length > 0 ? `, but ${caveats.join(', and ')}` : ''}.` +
    (complete.length > 0 ? ` Cheapest with every workload: ${describeOffers(complete)}.` : '') +
    (isAllSeen ? '' : ' Some of the input could not be read or checked in full, so every cost may be off.');
  return { platforms: lowest.map(({ id }) => id), isComplete: isAllSeen && partial.length === 0, message };
}

function lowestOffers(offers: readonly Offer[]): Offer[] {
  const least = Math.min(...offers.map(({ cost }) => cost.amount));
  return offers.filter(({ cost }) => cost.amount === least);
}

function describeOffers(offers: readonly Offer[]): string {
  const [first] = offers;
  return first ? `${offers.map(({ name }) => name).join(' and ')} at ${describeCost(first.cost)} a month` : '';
}
