import { describeFlavor } from '../platforms/describe';
import { describeCost, describeReplicas } from '../report/table';
import { createDisplayNamer } from '../workloads/display-names';
import type {
  ComparisonCell,
  ComparedPlatform,
  Comparison,
  PlatformTotals,
  ComparisonRow,
  ComparisonSummary,
  TargetSummary,
} from './comparison';

/** One table of a comparison, as plain strings that any formatter can lay out. */
export interface ComparisonTable {
  /** Undefined without `--render`. */
  readonly target: TargetSummary | undefined;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The totals, the counts of workloads left out, and the costs, in the same columns as the rows. */
  readonly footer: readonly (readonly string[])[];
  /** Sentences that say what the totals leave out, and which platform is the cheapest. */
  readonly verdict: readonly string[];
}

/** Why a workload has no flavor, or has another error, on the listed platforms. */
export interface ComparisonReason {
  readonly workload: ComparisonRow | undefined;
  readonly platforms: readonly string[];
  readonly rule: string;
  readonly message: string;
}

function describeCell({ flavor, outcome, skipped }: ComparisonCell): string {
  if (flavor !== null) return describeFlavor(flavor).replace(/ vCPU| GiB/g, '');
  return skipped === 'daemon-set' ? 'does not run' : outcome.replace('-', ' ');
}

/** Builds one table for each target, because targets are deployed and billed separately. */
export function buildComparisonTables(comparison: Comparison): ComparisonTable[] {
  const { platforms, workloads, targets } = comparison;
  const buildTable = (
    rows: readonly ComparisonRow[],
    summary: ComparisonSummary,
    target?: TargetSummary,
  ): ComparisonTable => {
    const labelOf = createDisplayNamer(rows, true);
    return {
      target,
      headings: ['Workload', 'Replicas', ...platforms.map(({ name }) => name)],
      rows: rows.map((row) => [
        labelOf(row) + (row.countedWith === undefined && !row.replaced ? '' : ' (counted elsewhere)'),
        describeReplicas(row),
        ...platforms.map(({ id }) => (row.on[id] ? describeCell(row.on[id]) : '-')),
      ]),
      footer: buildFooter(platforms.flatMap(({ id }) => summary.totals[id] ?? [])),
      verdict: describeVerdict(summary, platforms),
    };
  };
  if (targets === undefined) return [buildTable(workloads, comparison)];
  return targets.map((each) =>
    buildTable(
      workloads.filter(({ target }) => target === each.name),
      each,
      each,
    ),
  );
}

const GAP_MARK = '*';

function buildFooter(totals: readonly PlatformTotals[]): string[][] {
  const line = (label: string, formatCell: (each: PlatformTotals) => string): string[] => [
    label,
    '',
    ...totals.map(formatCell),
  ];
  const marked = (text: string, { caveat }: PlatformTotals): string =>
    caveat === undefined ? text : `${text} ${GAP_MARK}`;
  const percent = (share: number): string => `${Math.round(share * 100)}%`;
  const ifAny = (label: string, key: 'notSized' | 'notRun' | 'podsUnknown'): string[][] =>
    totals.some((each) => each[key] > 0) ? [line(label, (each) => String(each[key]))] : [];
  const hasCosts = totals.some(({ monthlyCost }) => monthlyCost);
  return [
    line('Total billed', (each) => marked(describeCell({ flavor: each, outcome: 'exact', findings: [] }), each)),
    line('Pods', ({ pods }) => String(pods)),
    line('Billed, not requested', ({ unrequested: share }) =>
      share ? `${percent(share.cpu)} / ${percent(share.memoryGiB)}` : '-',
    ),
    line('Refused', ({ refused }) => String(refused)),
    ...ifAny('Not sized', 'notSized'),
    ...ifAny('Does not run', 'notRun'),
    ...ifAny('Pods unknown', 'podsUnknown'),
    ...(hasCosts
      ? [
          line('A month, without Jobs', (each) =>
            each.monthlyCost ? marked(describeCost(each.monthlyCost), each) : 'no prices',
          ),
        ]
      : []),
  ];
}

function describeVerdict({ totals, cheapest }: ComparisonSummary, platforms: readonly ComparedPlatform[]): string[] {
  const names = new Map<string, string[]>();
  for (const { id, name } of platforms) {
    const caveat = totals[id]?.caveat;
    if (caveat !== undefined) names.set(caveat, [...(names.get(caveat) ?? []), name]);
  }
  const currencies = new Set(platforms.flatMap(({ prices }) => (prices ? [prices.currency] : [])));
  return [
    ...[...names].map(([caveat, each]) => `${GAP_MARK} On ${each.join(', ')}, the total ${caveat}.`),
    ...(cheapest ? [cheapest.message] : []),
    ...(currencies.size > 1 ? ['The prices are not all in one currency, so no platform is named the cheapest.'] : []),
  ];
}

/** Lists the findings behind the table. One that is identical on several platforms or targets is listed once. */
export function listComparisonReasons({ platforms, workloads, findings }: Comparison): ComparisonReason[] {
  const reasons = new Map<string, ComparisonReason>();
  const add = (
    workload: ComparisonRow | undefined,
    { name }: ComparedPlatform,
    { rule, message }: Pick<ComparisonReason, 'rule' | 'message'>,
  ): void => {
    const key = JSON.stringify([workload?.file, workload?.line, rule, message]);
    const names = reasons.get(key)?.platforms ?? [];
    reasons.set(key, { workload, rule, message, platforms: names.includes(name) ? names : [...names, name] });
  };
  for (const row of workloads)
    for (const platform of platforms)
      for (const finding of row.on[platform.id]?.findings ?? []) add(row, platform, finding);
  for (const finding of findings)
    for (const platform of platforms) if (finding.platforms.includes(platform.id)) add(undefined, platform, finding);
  return [...reasons.values()];
}

export const LEGEND = "Sizes are vCPU / GiB. A workload's row shows the size of one pod.";

export function describePricesHint({ platforms }: Comparison): string[] {
  return platforms.some(({ prices }) => prices)
    ? []
    : ["For costs, give each platform's prices under its key in the settings."];
}
