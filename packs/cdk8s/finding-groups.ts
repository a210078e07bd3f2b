import { groupByCause } from '../../policies/report/group-findings';
import { listAllFindings, type LocatedFinding, type Report } from '../../policies/report/report';
import type { Inventory } from '../../policies/workloads/inventory';
import { withPlusAdvice } from './plus-advice';

/** Findings with one cause. The first is printed in full, and the others by name. */
export type FindingGroup = readonly [LocatedFinding, ...LocatedFinding[]];

/** Lists the errors and warnings that the aspect and the plugin print. `report` was built from `inventory`. */
export function listFindingGroups(report: Report, inventory: Inventory): FindingGroup[] {
  const workloads = new Map(report.workloads.map((row, index) => [row, inventory.workloads[index]?.workload]));
  const items = listAllFindings(report)
    .filter(({ level }) => level !== 'info')
    .map((finding) => ({ finding, workload: finding.workload && workloads.get(finding.workload) }));
  return groupByCause(items).map(([{ finding, workload }, ...others]) => [
    workload ? withPlusAdvice(finding, workload) : finding,
    ...others.map((other) => other.finding),
  ]);
}
