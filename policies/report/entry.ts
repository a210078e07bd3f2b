import type { Assessment, Verdict } from '../assess';
import { divideUp, ONE, type Amounts } from '../kubernetes/quantity';
import { formatPath, type Path } from '../path';
import type { Sizing } from '../sizing';
import type { Figures, Finding, Outcome, WorkloadReport } from './report';

/** Where a value came from, for hosts that read files. */
export interface Place {
  readonly file?: string;
  readonly lineOf?: (path: Path) => number;
}

export function placeWithin(place: Place, root: Path): Place {
  const { file, lineOf } = place;
  return root.length === 0 || lineOf === undefined ? place : { file, lineOf: (path) => lineOf([...root, ...path]) };
}

/** Hosts without files get no such keys at all, rather than undefined ones. */
function withoutGaps<Fields extends object>(fields: Fields): Fields {
  const kept: Partial<Fields> = {};
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept as Fields;
}

export function findingOf({ rule, level, message, path, exemption }: Verdict, { file, lineOf }: Place): Finding {
  return withoutGaps({
    rule,
    level,
    message,
    path: path && formatPath(path),
    file,
    line: lineOf?.(path ?? []),
    exemption,
  });
}

export function figuresOf({ cpu, memory }: Amounts): Figures {
  return { cpuMillis: Number(cpu), memoryBytes: Number(divideUp(memory, ONE)) };
}

export function entryOf({ sizing, edits, verdicts }: Assessment, { file, lineOf }: Place): WorkloadReport {
  const { workload, requests, need, flavor } = sizing;
  return withoutGaps({
    apiVersion: workload.apiVersion,
    kind: workload.kind,
    namespace: workload.namespace,
    name: workload.name,
    file,
    line: lineOf?.([]),
    replicas: workload.replicas,
    qos: sizing.qos,
    requests: requests && figuresOf(requests),
    need: need && figuresOf(need),
    flavor: flavor && { cpu: flavor.cpu, memoryGiB: flavor.memoryGiB },
    outcome: outcomeOf(sizing),
    skipped: sizing.skip,
    edits,
    findings: verdicts.map((verdict) => findingOf(verdict, { lineOf })),
  });
}

function outcomeOf({ skip, flavor, fit, pod, problems, workload }: Sizing): Outcome {
  if (skip !== undefined) return 'skipped';
  if (flavor === null)
    return pod === null && problems.length + workload.markers.invalid.length === 0 ? 'not-sized' : 'refused';
  if (fit?.pin !== undefined) return 'pinned';
  return fit?.upgrade.outcome === 'exact' ? 'exact' : 'upgraded';
}
