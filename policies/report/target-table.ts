import { count } from '../basics/words';
import { describeFlavor } from '../platforms/describe';
import type { Report, TargetReport } from './report';
import type { OfTargets } from './shared';
import { describeCost } from './table';

/** One target's part of a report, as if it had been checked alone. */
export function partsOf({ targets = [], ...report }: Report): (Report & { readonly target: TargetReport })[] {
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

/** The headings, and a row for each target. There is no sum, since targets are often alternatives. */
export function targetTable(report: Report): [headings: string[], ...rows: string[][]] {
  const cost = report.totals.monthlyCost ? ['A month'] : [];
  return [
    ['Target', 'Workloads', 'Pods', 'Billed', ...cost, 'Note'],
    ...partsOf(report).map((part) => [
      part.target.name,
      String(part.workloads.length),
      String(part.totals.pods),
      part.totals.pods === 0 ? '-' : describeFlavor(part.totals),
      ...(part.totals.monthlyCost ? [describeCost(part.totals.monthlyCost)] : []),
      remarksOn(part).join(', '),
    ]),
  ];
}

function remarksOn({ target, workloads, findings, errors, totals }: Report & { target: TargetReport }): string[] {
  const all = [...workloads.flatMap((workload) => workload.findings), ...findings];
  const counted = (['error', 'warning'] as const).flatMap((level) => {
    const { length } = all.filter((finding) => finding.level === level);
    return length === 0 ? [] : count(length, level);
  });
  return [
    ...(target.failed ? ['failed to render'] : errors.length > 0 ? ['bad input'] : []),
    ...counted,
    ...(totals.uncounted > 0 ? [`${totals.uncounted} not counted`] : []),
    ...(target.partial ? ['not all rendered'] : []),
  ];
}
