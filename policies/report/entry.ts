import type { Edit } from '../util/edit';
import type { Draft } from '../util/json';
import { formatPath } from '../util/path';
import { printable } from '../util/printable';
import { assumedIn } from '../kubernetes/injected';
import { divideUp, ONE, type Amounts } from '../kubernetes/quantity';
import { sizeOf } from '../platforms/catalog';
import type { Qualified } from '../rules/unrendered/ledger';
import { outcomeOf, type Sizing } from '../sizing/sizing';
import type { PlacedWorkload } from '../workloads/inventory';
import { lineIn } from '../workloads/place';
import type { Ties } from '../workloads/ties';
import type { Figures, WorkloadReport } from './report';

export function figuresOf({ cpu, memory }: Amounts): Figures {
  return { cpuMillis: Number(cpu), memoryBytes: Number(divideUp(memory, ONE)) };
}

/** What the rules and the host add to a workload's sizing. */
export interface Settled extends Pick<Qualified, 'findings' | 'isOpen'> {
  readonly edits: readonly Edit[];
  readonly notes: readonly string[];
}

/** Builds a workload's row in the report. `sizing` is its own, or that of the workload whose template it uses. */
export function entryOf(
  item: PlacedWorkload,
  sizing: Sizing,
  { edits, findings, isOpen, notes }: Settled,
  ties: Ties,
): WorkloadReport {
  const {
    workload,
    place: { file, construct },
  } = item;
  const { requests, need, flavor, skip } = sizing;
  const outcome = outcomeOf(sizing);
  const line = lineIn(item);
  const controller = ties.controllers.get(item);
  const autoscaler = ties.autoscalers.get(item);

  // Fields are assigned in the order of the JSON output. A field that does not apply is absent, not undefined.
  const { apiVersion, kind, namespace, name } = workload;
  const entry = { apiVersion, kind, namespace, name } as Draft<WorkloadReport>;
  if (workload.part !== undefined) {
    entry.part = workload.part;
    entry.template = formatPath(workload.shape.template);
  }
  if (file !== undefined) entry.file = file;
  if (line !== undefined) entry.line = line;
  if (construct !== undefined) entry.construct = construct;
  entry.replicas = workload.replicas;
  entry.qos = sizing.qos;
  entry.requests = requests && figuresOf(requests);
  entry.need = need && figuresOf(need);
  entry.flavor = sizeOf(flavor);
  entry.outcome = isOpen && outcome === 'refused' ? 'not-sized' : outcome;
  if (skip !== undefined) entry.skipped = skip;
  const assumed = sizing.admitted ? assumedIn(sizing.admitted.pod) : [];
  if (assumed.length > 0) entry.assumed = assumed;
  // The engine shares its empty lists, and a caller may modify the report.
  entry.edits = [...edits];
  entry.findings = [...findings];
  if (notes.length > 0) entry.notes = notes.map(printable);
  if (controller !== undefined) entry.countedWith = controller.workload.title;
  if (autoscaler !== undefined) entry.autoscaler = autoscaler.bounds;
  if (ties.replaced.has(item)) {
    entry.replaced = true;
    entry.notes = [...notes, describeCopy(item)].map(printable);
  }
  return entry;
}

function describeCopy({ workload, place: { file } }: PlacedWorkload): string {
  return `${workload.title} is defined again further on${file ? ` in ${file}` : ''}. Each copy is checked, and only the last is counted.`;
}
