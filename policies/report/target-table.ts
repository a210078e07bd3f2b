import { groupBy } from '../util/group-by';
import { printable } from '../util/printable';
import { count, listSome } from '../util/words';
import { describeFlavor } from '../platforms/describe';
import type { Report, TargetReport } from './report';
import type { WithTargets } from './shared-findings';
import { describeCost } from './table';

/** One target's part of a report, as if that target had been checked alone. */
export type SingleTargetReport = Report & { readonly target: TargetReport };

export function splitByTarget({ targets = [], ...report }: Report): SingleTargetReport[] {
  const workloads = groupBy(report.workloads, ({ target }) => target);
  const [findings, errors] = [groupByTarget(report.findings), groupByTarget(report.errors)];
  return targets.map((target) => ({
    ...report,
    target,
    workloads: workloads.get(target.name) ?? [],
    findings: findings(target.name),
    errors: errors(target.name),
    totals: target.totals,
  }));
}

function groupByTarget<Item extends WithTargets>(items: readonly Item[]): (target: string) => Item[] {
  const pairs = items.flatMap((item) => (item.targets ?? []).map((target) => ({ target, item })));
  const groups = groupBy(pairs, ({ target }) => target);
  return (target) => groups.get(target)?.map(({ item }) => item) ?? [];
}

/** An empty target gets no row in the table. */
export function isEmptyTarget({ workloads, errors }: SingleTargetReport): boolean {
  return workloads.length === 0 && errors.length === 0;
}

/** Returns one line for the empty targets that were fully rendered, and one for those that were not. */
export function describeEmptyTargets(parts: readonly SingleTargetReport[], max = 3): string[] {
  return [false, true].flatMap((isPartial) => {
    const names = parts.flatMap((part) =>
      isEmptyTarget(part) && isPartial === !!part.target.partial ? part.target.name : [],
    );
    const start = isPartial ? 'No workloads could be rendered' : 'No workloads';
    return names.length === 0 ? [] : printable(`${start} in ${count(names.length, 'target')}: ${listSome(names, max)}`);
  });
}

/**
 * Returns the headings and a row for each target. There is no sum, because targets are often alternatives to each
 * other.
 */
export function buildTargetTable(
  report: Report,
  parts: readonly SingleTargetReport[],
): [headings: string[], ...rows: string[][]] {
  const cost = report.totals.monthlyCost ? ['A month'] : [];
  return [
    ['Target', 'Workloads', 'Pods', 'Billed', ...cost, 'Note'],
    ...parts.map((part) => [
      printable(part.target.name),
      String(part.workloads.length),
      String(part.totals.pods),
      part.totals.pods === 0 ? '-' : describeFlavor(part.totals),
      ...(part.totals.monthlyCost ? [describeCost(part.totals.monthlyCost)] : []),
      [...listRenderProblems(part), ...listRemarks(part)].join(', '),
    ]),
  ];
}

/** Lists the reasons why the target's total may be less than what it deploys. */
export function listRenderProblems({ target, errors }: SingleTargetReport): string[] {
  if (target.failed) return ['failed to render'];
  return [...(errors.length > 0 ? ['bad input'] : []), ...(target.partial ? ['partly rendered'] : [])];
}

function listRemarks({ workloads, findings, totals }: SingleTargetReport): string[] {
  const all = [...workloads.flatMap((workload) => workload.findings), ...findings];
  const counted = (['error', 'warning'] as const).flatMap((level) => {
    const { length } = all.filter((finding) => finding.level === level);
    return length === 0 ? [] : count(length, level);
  });
  return [...counted, ...(totals.uncounted > 0 ? [`${totals.uncounted} not counted`] : [])];
}
