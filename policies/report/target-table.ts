import { printable } from '../util/printable';
import { count, listSome } from '../util/words';
import { describeFlavor } from '../platforms/describe';
import type { Report, TargetReport } from './report';
import type { OfTargets } from './shared';
import { describeCost } from './table';

/** One target's part of a report, as if that target had been checked alone. */
export type TargetPart = Report & { readonly target: TargetReport };

export function partsOf({ targets = [], ...report }: Report): TargetPart[] {
  return targets.map((target) => {
    const holds = (item: OfTargets): boolean => item.targets?.includes(target.name) === true;
    return {
      ...report,
      target,
      workloads: report.workloads.filter((workload) => workload.target === target.name),
      findings: report.findings.filter(holds),
      errors: report.errors.filter(holds),
      totals: target.totals,
    };
  });
}

/** An empty target gets no row in the table. */
export function isEmpty({ workloads, errors }: TargetPart): boolean {
  return workloads.length === 0 && errors.length === 0;
}

/** Returns one line for the empty targets that were fully rendered, and one for those that were not. */
export function describeEmpty(parts: readonly TargetPart[], most = 3): string[] {
  return [false, true].flatMap((isPartial) => {
    const names = parts.flatMap((part) =>
      isEmpty(part) && isPartial === !!part.target.partial ? part.target.name : [],
    );
    const start = isPartial ? 'No workloads could be rendered' : 'No workloads';
    return names.length === 0
      ? []
      : printable(`${start} in ${count(names.length, 'target')}: ${listSome(names, most)}`);
  });
}

/**
 * Returns the headings and a row for each target. There is no sum, because targets are often alternatives to each
 * other.
 */
export function targetTable(report: Report, parts: readonly TargetPart[]): [headings: string[], ...rows: string[][]] {
  const cost = report.totals.monthlyCost ? ['A month'] : [];
  return [
    ['Target', 'Workloads', 'Pods', 'Billed', ...cost, 'Note'],
    ...parts.map((part) => [
      printable(part.target.name),
      String(part.workloads.length),
      String(part.totals.pods),
      part.totals.pods === 0 ? '-' : describeFlavor(part.totals),
      ...(part.totals.monthlyCost ? [describeCost(part.totals.monthlyCost)] : []),
      [...shortfallsOf(part), ...remarksOn(part)].join(', '),
    ]),
  ];
}

/** Lists the reasons why the target's total may be less than what it deploys. */
export function shortfallsOf({ target, errors }: TargetPart): string[] {
  if (target.failed) return ['failed to render'];
  return [...(errors.length > 0 ? ['bad input'] : []), ...(target.partial ? ['partly rendered'] : [])];
}

function remarksOn({ workloads, findings, totals }: TargetPart): string[] {
  const all = [...workloads.flatMap((workload) => workload.findings), ...findings];
  const counted = (['error', 'warning'] as const).flatMap((level) => {
    const { length } = all.filter((finding) => finding.level === level);
    return length === 0 ? [] : count(length, level);
  });
  return [...counted, ...(totals.uncounted > 0 ? [`${totals.uncounted} not counted`] : [])];
}
