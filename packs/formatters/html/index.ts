import { capitalise, count } from '../../../policies/util/words';
import type { Comparison } from '../../../policies/compare/comparison';
import { describePricesHint } from '../../../policies/compare/table';
import { describeFlavor } from '../../../policies/platforms/describe';
import { createBillCalculator } from '../../../policies/report/bill';
import { formatHeadline, splitFindingText } from '../../../policies/report/finding-text';
import { listAllFindings, getPlatformName } from '../../../policies/report/report';
import { formatTable } from '../../../policies/report/table';
import { HOURS_PER_MONTH } from '../../../policies/report/totals';
import { BILL_PARTS, type BillPart } from '../../../policies/sizing/split-bill';
import { describeCoverage } from '../../../policies/report/coverage';
import type { DetailedReport } from '../../scan/detailed-report';
import { describeSavedWithCost, mergeSharedSavings } from '../savings';
import { formatLocation, formatCounts, type FixCommand } from '../text';
import { buildHtmlDocument } from './document';
import type { FindingItem, ReportPage, SavingItem } from './model';
import { buildPageRows, spansTargets, type BilledReport } from './rows';
import { buildCheckTiles, buildCompareTiles, buildTargetTiles } from './tiles';

type PlatformColumn = DetailedReport & BilledReport;

const PART_HELP: Readonly<Record<BillPart, string>> = {
  requested: 'What the manifests request, without sidecars',
  sidecars: 'Native and injected sidecars',
  defaults: 'Filled in by a LimitRange or the platform',
  limits: 'Limits that count in place of requests',
  rounding: "Up to a size, a minimum or a pin, with the platform's own memory",
};

const METHOD =
  'Amounts are for all replicas, and an autoscaled workload counts at its replicas, brought within its bounds. ' +
  `A month is ${HOURS_PER_MONTH} hours. What runs to an end, such as a Job, counts with one run and has no monthly cost. ` +
  'podfit reads what is requested: it does not know what a program really uses.';

const LEVELS = ['error', 'warning', 'info'];
const MAX_SUMMARY_ROWS = 50;

/** Formats `podfit check --format html`. All text and sums are computed here, and page/page.ts only draws them. */
export function formatCheckHtml(detailed: DetailedReport, fixCommand: FixCommand): string[] {
  const column = buildColumn(detailed);
  const { report, name, computeBill, savings } = column;
  const subtitle = [formatCounts(report, listAllFindings(report)), describeCoverage(report) ?? []].flat().join(' ');
  const tiles = spansTargets(report)
    ? buildTargetTiles(report)
    : buildCheckTiles(computeBill(report.workloads), savings);
  const page = buildPage([column], { title: `podfit: the bill on ${name}`, subtitle, tiles }, fixCommand);
  return buildHtmlDocument(page, [page.subtitle, ...page.alerts, '', ...formatTable(report, MAX_SUMMARY_ROWS)]);
}

/** Formats `podfit compare --format html`. It takes one report for each platform, in the comparison's order. */
export function formatCompareHtml(comparison: Comparison, [first, ...others]: readonly DetailedReport[]): string[] {
  if (first === undefined) throw new RangeError('a comparison has no platform');
  const [tiles, cheapest] = spansTargets(first.report) ? [[]] : [buildCompareTiles(comparison), comparison.cheapest];
  const verdict = [cheapest?.message ?? [], describePricesHint(comparison)].flat();
  const subtitle = [`${count(comparison.workloads.length, 'workload')}.`, ...verdict].join(' ');
  const page = buildPage([buildColumn(first), ...others.map(buildColumn)], {
    title: 'podfit: the bill on each platform',
    subtitle,
    tiles,
  });
  const totals = tiles.map(({ label, value, note }) => `${label}: ${value} (${note})`);
  return buildHtmlDocument(page, [page.subtitle, ...page.alerts, '', ...totals]);
}

function buildColumn(detailed: DetailedReport): PlatformColumn {
  return {
    ...detailed,
    name: getPlatformName(detailed.report),
    computeBill: createBillCalculator(detailed.getRowSizing, detailed.prices),
  };
}

function buildPage(
  columns: readonly [PlatformColumn, ...PlatformColumn[]],
  head: Pick<ReportPage, 'title' | 'subtitle' | 'tiles'>,
  fixCommand?: FixCommand,
): ReportPage {
  const [{ report }] = columns;
  return {
    ...head,
    alerts: report.errors.map((error) => [formatLocation(error), error.message].filter(Boolean).join(': ')),
    parts: BILL_PARTS.map((id) => ({ id, label: capitalise(id), help: PART_HELP[id] })),
    platforms: columns.map(({ name, prices }) => ({ name, currency: prices?.currency ?? '' })),
    ...buildPageRows(columns),
    savings: columns.flatMap(buildSavingItems),
    findings: buildFindingItems(columns, fixCommand),
    method: METHOD,
  };
}

function buildSavingItems({ name: platform, savings }: PlatformColumn): SavingItem[] {
  return mergeSharedSavings(savings).map(({ title, targets, isAtMost, finding, suggestion, from, to, saved }) => ({
    name: title,
    location: formatLocation(finding),
    targets: targets.length === 0 ? undefined : targets,
    platform,
    rule: finding.rule,
    amount: `${isAtMost ? 'up to ' : ''}${describeSavedWithCost(saved)}${targets.length > 1 ? ' in each target' : ''}`,
    sizes: `${count(saved.pods, 'pod')} from ${describeFlavor(from)} to ${describeFlavor(to)}`,
    change: `${capitalise(suggestion.message)}.`,
  }));
}

/** Lists errors first. A comparison shows a finding once for all platforms that share it, and omits infos. */
function buildFindingItems(columns: readonly PlatformColumn[], fixCommand?: FixCommand): FindingItem[] {
  const items = new Map<string, FindingItem>();
  for (const { name: platform, report } of columns) {
    for (const [index, finding] of listAllFindings(report).entries()) {
      const { level, rule, message, targets } = finding;
      if (columns.length > 1 && level === 'info') continue;
      const location = formatLocation(finding);
      const key = columns.length === 1 ? String(index) : JSON.stringify([rule, message, location, targets]);
      const platforms = [...new Set(items.get(key)?.platforms).add(platform)];
      const { cause, suggestions: texts } = splitFindingText(finding);
      const suggestions = texts.map(({ text, isMarked }) => ({
        text,
        command: isMarked ? fixCommand?.format([rule]) : undefined,
      }));
      items.set(key, { name: formatHeadline(finding), location, targets, platforms, level, rule, cause, suggestions });
    }
  }
  return [...items.values()].sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
}
