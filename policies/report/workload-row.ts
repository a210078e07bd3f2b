import type { Edit } from '../util/edit';
import type { Mutable } from '../util/json';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import { listAssumedInjectors } from '../kubernetes/injected';
import { divideUp, ONE, type Amounts } from '../kubernetes/quantity';
import { toFlavorSize } from '../platforms/catalog';
import type { FindingsAfterOverlays } from '../rules/unrendered/tracker';
import { isBilledAfterFinishing } from '../sizing/running-pods';
import { getOutcome, type Sizing } from '../sizing/sizing';
import type { PlacedWorkload } from '../workloads/inventory';
import { getFieldLine } from '../workloads/place';
import type { WorkloadRelations } from '../workloads/relations';
import type { JsonAmounts, WorkloadReport } from './report';

export function toJsonAmounts({ cpu, memory }: Amounts): JsonAmounts {
  return { cpuMillis: Number(cpu), memoryBytes: Number(divideUp(memory, ONE)) };
}

/** What the rules and the host add to a workload's sizing. */
export interface RuleResults extends Pick<FindingsAfterOverlays, 'findings' | 'hasOnlyWithdrawnErrors'> {
  readonly edits: readonly Edit[];
  readonly notes: readonly string[];
}

/** Builds a workload's row in the report. `sizing` is its own, or that of the workload whose template it uses. */
export function buildWorkloadRow(
  item: PlacedWorkload,
  sizing: Sizing,
  { edits, findings, hasOnlyWithdrawnErrors, notes }: RuleResults,
  relations: WorkloadRelations,
): WorkloadReport {
  const {
    workload,
    place: { file, construct },
  } = item;
  const { requests, need, flavor, skip, record } = sizing;
  const outcome = getOutcome(sizing);
  const line = getFieldLine(item);
  const isStillBilled = isBilledAfterFinishing(sizing);
  // A controller's row counts only the pods that it keeps running.
  const controller = isStillBilled ? undefined : (relations.controllers.get(item) ?? relations.scaledDownBy.get(item));
  const autoscaler = relations.autoscalers.get(item);

  // Fields are assigned in the order of the JSON output. A field that does not apply is absent, not undefined.
  const { apiVersion, kind, namespace, name } = workload;
  const row = { apiVersion, kind, namespace, name } as Mutable<WorkloadReport>;
  if (workload.part !== undefined) {
    row.part = workload.part;
    row.template = formatPath(workload.shape.template);
  }
  if (file !== undefined) row.file = file;
  if (line !== undefined) row.line = line;
  if (construct !== undefined) row.construct = construct;
  if (workload.resource !== undefined) row.resource = workload.resource;
  row.replicas = isStillBilled ? 1 : workload.replicas;
  row.qos = sizing.qos;
  row.requests = requests && toJsonAmounts(requests);
  row.need = need && toJsonAmounts(need);
  row.flavor = toFlavorSize(flavor);
  row.outcome = hasOnlyWithdrawnErrors && outcome === 'refused' ? 'not-sized' : outcome;
  if (skip !== undefined) row.skipped = skip;
  if (record !== undefined) row.recorded = true;
  if (record?.predicted !== undefined) row.predicted = toFlavorSize(record.predicted);
  const assumed = sizing.admitted ? listAssumedInjectors(sizing.admitted.pod) : [];
  if (assumed.length > 0) row.assumed = assumed;
  // The engine shares its empty lists, and a caller may modify the report.
  row.edits = [...edits];
  row.findings = [...findings];
  if (notes.length > 0) row.notes = notes.map(printable);
  if (controller !== undefined) row.countedWith = controller.workload.title;
  if (autoscaler !== undefined) row.autoscaler = autoscaler.bounds;
  if (relations.replaced.has(item)) {
    row.replaced = true;
    row.notes = [...notes, describeCopy(item)].map(printable);
  }
  return row;
}

function describeCopy({ workload, place: { file } }: PlacedWorkload): string {
  return `${workload.title} is defined again further on${file ? ` in ${file}` : ''}. Each copy is checked, and only the last is counted.`;
}
