import { alignColumns } from '../util/columns';
import { printable } from '../util/printable';
import { count } from '../util/words';
import { ONE } from '../kubernetes/quantity';
import { describeAmounts, describeFlavor } from '../platforms/describe';
import type { PlatformProfile, SkipCause } from '../platforms/platform';
import { RULES } from '../rules';
import { BUDGET_RULE } from '../rules/budget';
import { CAP_RULE } from '../rules/cap';
import type { Finding } from '../rules/finding';
import { getUsualPods } from '../sizing/totals';
import { formatTitle } from '../workloads/identity';
import { createDisplayNamer } from '../workloads/display-names';
import { getReportProfile, type JsonAmounts, type Report, type WorkloadReport } from './report';
import type { Totals } from './totals';

export const TABLE_HEADINGS: readonly string[] = ['Workload', 'Need', 'Flavor', 'Replicas', 'Note'];

const SKIP_WORDS: Readonly<Record<SkipCause, (platform: PlatformProfile) => string>> = {
  'daemon-set': ({ name }) => `DaemonSets do not run on ${name}`,
  'labelled-off': () => 'labelled off',
  'not-labelled': ({ unselectedText }) => unselectedText,
  'ordinary-node': ({ name }) => `runs on a node outside ${name}`,
  'helm-test': () => 'skipped: a Helm test, which no install creates',
};

export function describeJsonAmounts({ cpuMillis, memoryBytes }: JsonAmounts): string {
  return describeAmounts({ cpu: BigInt(cpuMillis), memory: BigInt(memoryBytes) * ONE });
}

/** Shows an autoscaler's range, if there is one, instead of the manifest's replica count. */
export function describeReplicas({ replicas, autoscaler }: Pick<WorkloadReport, 'replicas' | 'autoscaler'>): string {
  return autoscaler ? `${autoscaler.minReplicas ?? '?'}-${autoscaler.maxReplicas ?? '?'}` : String(replicas ?? '-');
}

export function formatTableRow(workload: WorkloadReport, platform: PlatformProfile): string[] {
  const { need, flavor } = workload;
  return [
    formatTitle(workload),
    need === null ? '-' : describeJsonAmounts(need),
    flavor === null ? '-' : describeFlavor(flavor),
    describeReplicas(workload),
    listRemarks(workload, platform).join(', '),
  ];
}

/** Rows with the same name also show their file. */
export function formatTableRows(report: Report, shown = report.workloads): string[][] {
  const getLabel = createDisplayNamer(report.workloads, true);
  const platform = getReportProfile(report);
  return shown.map((workload) => formatTableRow(workload, platform).fill(getLabel(workload), 0, 1));
}

function listRemarks(
  { outcome, skipped, recorded, assumed, countedWith, replaced, findings }: WorkloadReport,
  platform: PlatformProfile,
): string[] {
  const refusals = new Set(outcome === 'refused' ? findings.map(({ rule }) => rule).filter(isRefusalRule) : []);
  const infos = findings.filter(({ level, rule }) => level === 'info' && rule !== 'flavor-upgrade');
  const describeInfo = ({ rule, exemption, baselined }: Finding): string | never[] => {
    if (refusals.has(rule)) return exemption ? 'exempt' : baselined ? 'baselined' : [];
    return exemption ? `exempt from ${rule}` : baselined ? `${rule} baselined` : rule;
  };
  const verdict = refusals.size > 0 ? `refused: ${[...refusals].join(' and ')}` : outcome.replace('-', ' ');
  return [
    skipped === undefined ? verdict : SKIP_WORDS[skipped](platform),
    ...(recorded ? ['as recorded'] : []),
    ...(assumed === undefined ? [] : [`resources assumed for ${assumed.join(' and ')}`]),
    ...(countedWith === undefined ? [] : [`counted with ${countedWith}`]),
    ...(replaced ? ['replaced by a later copy'] : []),
    ...new Set(infos.flatMap(describeInfo)),
  ];
}

/** Every built-in error says why a pod is refused, except those of the user's own cap and budget. */
function isRefusalRule(id: string): boolean {
  return id !== CAP_RULE && id !== BUDGET_RULE && RULES.some((rule) => rule.id === id && rule.level === 'error');
}

export function describeCost({ amount, currency }: NonNullable<Totals['monthlyCost']>): string {
  return printable(`${amount.toFixed(2)}${currency === undefined ? '' : ` ${currency}`}`);
}

export function describeTotals(totals: Totals): string {
  const cost = totals.monthlyCost ? `, ${describeCost(totals.monthlyCost)} a month without Jobs` : '';
  const rest = totals.uncounted === 0 ? '' : ` (${count(totals.uncounted, 'workload')} not counted)`;
  return `Total billed: ${describeFlavor(totals)} in ${count(totals.pods, 'pod')}${cost}${rest}`;
}

/**
 * Formats each workload's need, flavor and replicas, then the total. If there are more than `maxRows` workloads, it
 * keeps those without a flavor and the largest.
 */
export function formatTable(report: Report, maxRows = Infinity, width?: number): string[] {
  const { workloads, totals } = report;
  const shown =
    workloads.length > maxRows
      ? workloads.toSorted((a, b) => getRowPriority(b) - getRowPriority(a)).slice(0, maxRows)
      : workloads;
  const hidden = workloads.length - shown.length;
  return [
    ...alignColumns([TABLE_HEADINGS, ...formatTableRows(report, shown)], [3], width),
    ...(hidden > 0 ? [`… and ${count(hidden, 'more workload')}`] : []),
    describeTotals(totals),
  ];
}

function getRowPriority(workload: WorkloadReport): number {
  if (workload.outcome === 'skipped') return -1;
  return workload.flavor === null ? Number.MAX_SAFE_INTEGER : workload.flavor.cpu * (getUsualPods(workload) ?? 1);
}
