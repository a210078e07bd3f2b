import { capitalised, count } from '../../../policies/util/words';
import type { Comparison } from '../../../policies/compare/comparison';
import { hintOnPrices } from '../../../policies/compare/table';
import { describeFlavor } from '../../../policies/platforms/describe';
import { billerFor } from '../../../policies/report/bill';
import { headlineOf, textOf } from '../../../policies/report/finding-text';
import { allFindings, platformNameOf } from '../../../policies/report/report';
import { formatTable } from '../../../policies/report/table';
import { HOURS_A_MONTH } from '../../../policies/report/totals';
import { PARTS, type Part } from '../../../policies/sizing/split';
import { titleOf } from '../../../policies/workloads/identity';
import type { Itemised } from '../../scan/itemise';
import { describeAllSaved } from '../savings';
import { fixCommand, placeOf, tally } from '../text';
import { documentOf } from './document';
import type { FindingItem, ReportPage, SavingItem } from './model';
import { rowsOf, spansTargets, type Billed } from './rows';
import { checkTiles, compareTiles, targetTiles } from './tiles';

type Column = Itemised & Billed;

const PART_HELP: Readonly<Record<Part, string>> = {
  requested: 'What the manifests request, without sidecars',
  sidecars: 'Native and injected sidecars',
  defaults: 'Filled in by a LimitRange or the platform',
  limits: 'Limits that count in place of requests',
  rounding: "Up to a size, a minimum or a pin, with the platform's own memory",
};

const METHOD =
  'Amounts are for all replicas, and an autoscaled workload counts at its replicas, brought within its bounds. ' +
  `A month is ${HOURS_A_MONTH} hours. What runs to an end, such as a Job, counts with one run and has no monthly cost. ` +
  'podfit reads what is requested: it does not know what a program really uses.';

const LEVELS = ['error', 'warning', 'info'];
const MOST_SUMMARY_ROWS = 50;

/** Formats `podfit check --format html`. All text and sums are computed here, and page/page.ts only draws them. */
export function formatCheckHtml(itemised: Itemised): string[] {
  const column = columnOf(itemised);
  const { report, name, billOf, savings } = column;
  const subtitle = tally(report, allFindings(report));
  const tiles = spansTargets(report) ? targetTiles(report) : checkTiles(billOf(report.workloads), savings);
  const page = pageOf([column], { title: `podfit: the bill on ${name}`, subtitle, tiles });
  return documentOf(page, [page.subtitle, ...page.alerts, '', ...formatTable(report, MOST_SUMMARY_ROWS)]);
}

/** Formats `podfit compare --format html`. It takes one report for each platform, in the comparison's order. */
export function formatCompareHtml(comparison: Comparison, [first, ...others]: readonly Itemised[]): string[] {
  if (first === undefined) throw new RangeError('a comparison has no platform');
  const [tiles, cheapest] = spansTargets(first.report) ? [[]] : [compareTiles(comparison), comparison.cheapest];
  const verdict = [cheapest?.message ?? [], hintOnPrices(comparison)].flat();
  const subtitle = [`${count(comparison.workloads.length, 'workload')}.`, ...verdict].join(' ');
  const page = pageOf([columnOf(first), ...others.map(columnOf)], {
    title: 'podfit: the bill on each platform',
    subtitle,
    tiles,
  });
  const totals = tiles.map(({ label, value, note }) => `${label}: ${value} (${note})`);
  return documentOf(page, [page.subtitle, ...page.alerts, '', ...totals]);
}

function columnOf(itemised: Itemised): Column {
  return { ...itemised, name: platformNameOf(itemised.report), billOf: billerFor(itemised.basisOf, itemised.prices) };
}

function pageOf(
  columns: readonly [Column, ...Column[]],
  head: Pick<ReportPage, 'title' | 'subtitle' | 'tiles'>,
): ReportPage {
  const [{ report }] = columns;
  return {
    ...head,
    alerts: report.errors.map((error) => [placeOf(error), error.message].filter(Boolean).join(': ')),
    parts: PARTS.map((id) => ({ id, label: capitalised(id), help: PART_HELP[id] })),
    platforms: columns.map(({ name, prices }) => ({ name, currency: prices?.currency ?? '' })),
    ...rowsOf(columns),
    savings: columns.flatMap(savingItems),
    findings: findingItems(columns),
    method: METHOD,
  };
}

function savingItems({ name: platform, savings }: Column): SavingItem[] {
  return savings.ranked.map(({ workload, finding, way, from, to, saved }) => ({
    name: titleOf(workload),
    location: placeOf(finding),
    targets: workload.target === undefined ? undefined : [workload.target],
    platform,
    rule: finding.rule,
    amount: describeAllSaved(saved),
    sizes: `${count(saved.pods, 'pod')} from ${describeFlavor(from)} to ${describeFlavor(to)}`,
    change: `${capitalised(way.message)}.`,
  }));
}

/** Lists errors first. A comparison shows a finding once for all platforms that share it, and omits infos. */
function findingItems(columns: readonly Column[]): FindingItem[] {
  const items = new Map<string, FindingItem>();
  for (const { name: platform, report } of columns) {
    for (const [index, finding] of allFindings(report).entries()) {
      const { level, rule, message, targets } = finding;
      if (columns.length > 1 && level === 'info') continue;
      const location = placeOf(finding);
      const key = columns.length === 1 ? String(index) : JSON.stringify([rule, message, location, targets]);
      const platforms = [...new Set(items.get(key)?.platforms).add(platform)];
      const { cause, waysOut } = textOf(finding);
      // A comparison shows no command, because `podfit fix` works only for the platform in the settings.
      const command = columns.length === 1 ? fixCommand([finding]) : undefined;
      const suggestions = waysOut.map(({ text, isMarked }) => ({ text, command: isMarked ? command : undefined }));
      items.set(key, { name: headlineOf(finding), location, targets, platforms, level, rule, cause, suggestions });
    }
  }
  return [...items.values()].sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
}
