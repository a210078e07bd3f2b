import { describeAmounts, describeFlavor } from '../platforms/describe';
import { ONE } from '../kubernetes/quantity';
import type { Skip } from '../sizing/sizing';
import { alignColumns } from '../basics/columns';
import { printable } from '../basics/printable';
import { count } from '../basics/words';
import { titleOf } from '../workloads/read-workload';
import { labelsAmong } from '../workloads/labels';
import type { Figures, Report, Totals, WorkloadReport } from './report';
import { usualPods } from '../sizing/totals';

export const TABLE_HEADINGS: readonly string[] = ['Workload', 'Need', 'Flavor', 'Replicas', 'Note'];

const SKIP_WORDS: Readonly<Record<Skip, string>> = {
  'daemon-set': 'DaemonSets do not run on CCI',
  'labelled-off': 'labelled off',
  'not-labelled': 'not labelled for CCI',
  'helm-test': 'skipped: a Helm test, which no install creates',
};

export function describeFigures({ cpuMillis, memoryBytes }: Figures): string {
  return describeAmounts({ cpu: BigInt(cpuMillis), memory: BigInt(memoryBytes) * ONE });
}

/** An autoscaler's bounds stand in place of the manifest's number. */
export function describeReplicas({ replicas, autoscaler }: Pick<WorkloadReport, 'replicas' | 'autoscaler'>): string {
  return autoscaler ? `${autoscaler.minReplicas ?? '?'}-${autoscaler.maxReplicas ?? '?'}` : String(replicas ?? '-');
}

export function tableRow(workload: WorkloadReport): string[] {
  const { need, flavor } = workload;
  return [
    titleOf(workload),
    need === null ? '-' : describeFigures(need),
    flavor === null ? '-' : describeFlavor(flavor),
    describeReplicas(workload),
    remarksOn(workload).join(', '),
  ];
}

/** Rows of equal name show their file. `all` are the workloads that they must be told from. */
export function tableRows(shown: readonly WorkloadReport[], all = shown): string[][] {
  const labelOf = labelsAmong(all);
  return shown.map((workload) => tableRow(workload).fill(labelOf(workload), 0, 1));
}

function remarksOn({ outcome, skipped, countedWith, replaced, findings }: WorkloadReport): string[] {
  const infos = findings.filter(({ level, rule }) => level === 'info' && rule !== 'flavor-upgrade');
  return [
    skipped === undefined ? outcome.replace('-', ' ') : SKIP_WORDS[skipped],
    ...(countedWith === undefined ? [] : [`counted with ${countedWith}`]),
    ...(replaced ? ['replaced by a later copy'] : []),
    ...new Set(infos.map(({ rule, exemption }) => (exemption ? `exempt from ${rule}` : rule))),
  ];
}

export function describeCost({ amount, currency }: NonNullable<Totals['monthlyCost']>): string {
  return printable(`${amount.toFixed(2)}${currency === undefined ? '' : ` ${currency}`}`);
}

export function describeTotals(totals: Totals): string {
  const cost = totals.monthlyCost ? `, ${describeCost(totals.monthlyCost)} a month without Jobs` : '';
  const rest = totals.uncounted === 0 ? '' : ` (${count(totals.uncounted, 'workload')} not counted)`;
  return `Total billed: ${describeFlavor(totals)} in ${count(totals.pods, 'pod')}${cost}${rest}`;
}

/** Each workload's need, flavor and replicas, then the total. Past `most` rows, the unsized and the largest are kept. */
export function formatTable({ workloads, totals }: Report, most = Infinity): string[] {
  const shown =
    workloads.length > most ? workloads.toSorted((a, b) => weightOf(b) - weightOf(a)).slice(0, most) : workloads;
  const hidden = workloads.length - shown.length;
  return [
    ...alignColumns([TABLE_HEADINGS, ...tableRows(shown, workloads)], [3]),
    ...(hidden > 0 ? [`… and ${count(hidden, 'more workload')}`] : []),
    describeTotals(totals),
  ];
}

function weightOf(workload: WorkloadReport): number {
  if (workload.outcome === 'skipped') return -1;
  return workload.flavor === null ? Number.MAX_SAFE_INTEGER : workload.flavor.cpu * (usualPods(workload) ?? 1);
}
