import type { Assessment, Verdict } from '../rules/judge';
import { divideUp, ONE, type Amounts } from '../kubernetes/quantity';
import { formatPath, type Path } from '../basics/path';
import type { Sizing } from '../sizing/sizing';
import type { Figures, Finding, Origin, Outcome, Size, WorkloadReport } from './report';

/** Where a value came from. */
export interface Place extends Omit<Origin, 'line'> {
  readonly lineOf?: (path: Path) => number;
  /** What is applied in one go, where that is no `file`. Without either, no object is a copy of another. */
  readonly stream?: string;
}

export function placeWithin(place: Place, root: Path): Place {
  const { lineOf } = place;
  return root.length === 0 || lineOf === undefined ? place : { ...place, lineOf: (path) => lineOf([...root, ...path]) };
}

/** Hosts without files get no such keys at all, rather than undefined ones. */
function withoutGaps<Fields extends object>(fields: Fields): Fields {
  const kept: Partial<Fields> = {};
  for (const key in fields) {
    const value = fields[key];
    if (value !== undefined) kept[key] = value;
  }
  return kept as Fields;
}

export function findingOf(
  { rule, level, message, path, exemption }: Verdict,
  { file, construct, lineOf }: Place,
): Finding {
  return withoutGaps({
    rule,
    level,
    message,
    path: path && formatPath(path),
    file,
    construct,
    line: lineOf?.(path ?? []),
    exemption,
  });
}

export function figuresOf({ cpu, memory }: Amounts): Figures {
  return { cpuMillis: Number(cpu), memoryBytes: Number(divideUp(memory, ONE)) };
}

export function sizeOf(flavor: Size | null): Size | null {
  return flavor && { cpu: flavor.cpu, memoryGiB: flavor.memoryGiB };
}

export function entryOf(
  { sizing, edits, verdicts, notes }: Assessment,
  { file, construct, lineOf }: Place,
): WorkloadReport {
  const { workload, requests, need, flavor } = sizing;
  return withoutGaps({
    apiVersion: workload.apiVersion,
    kind: workload.kind,
    namespace: workload.namespace,
    name: workload.name,
    file,
    line: lineOf?.([]),
    construct,
    replicas: workload.replicas,
    qos: sizing.qos,
    requests: requests && figuresOf(requests),
    need: need && figuresOf(need),
    flavor: sizeOf(flavor),
    outcome: outcomeOf(sizing),
    skipped: sizing.skip,
    edits,
    findings: verdicts.map((verdict) => findingOf(verdict, { lineOf })),
    notes,
  });
}

function outcomeOf({ skip, flavor, fit, pod, problems, workload }: Sizing): Outcome {
  if (skip !== undefined) return 'skipped';
  if (workload.crowd !== undefined) return 'refused';
  if (flavor === null)
    return pod === null && problems.length + workload.markers.invalid.length === 0 ? 'not-sized' : 'refused';
  if (fit?.pin !== undefined) return 'pinned';
  return fit?.upgrade.outcome === 'exact' ? 'exact' : 'upgraded';
}
