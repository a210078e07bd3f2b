import { computeTotals, type Prices } from '../report/totals';
import { matchByKeys } from './matching';
import type { ComparedWorkload, DiffSide, TargetSide } from './side';

export type TargetPair = readonly [before: TargetSide | undefined, after: TargetSide | undefined];

export interface PairedTargets {
  readonly pairs: readonly TargetPair[];
  /** The old workloads that were left out of the pairs, because another target now deploys their files. */
  readonly takenOver: readonly ComparedWorkload[];
}

/**
 * Pairs each target with its old version.
 *
 * An inferred target is only what no other target uses. So when an Application starts to deploy a folder, the folder's
 * own target vanishes, and when the Application is deleted, that target appears. Neither removes or adds anything in a
 * cluster, so such a target is left out.
 */
export function pairTargets(
  before: readonly TargetSide[],
  after: readonly TargetSide[],
  prices: Prices | undefined,
): PairedTargets {
  const listUsed = (sides: readonly TargetSide[]): Set<string> => new Set(sides.flatMap(({ usedFiles }) => usedFiles));
  const [usedBefore, usedAfter] = [listUsed(before), listUsed(after)];
  const takenOver: ComparedWorkload[] = [];
  const pairs = matchTargets(before, after).map(([old, current]): TargetPair => {
    if (old && current && old.name !== current.name) return [old, current];
    const kept = old && withoutUsedFiles(old, usedAfter, current !== undefined, prices);
    const keptWorkloads = new Set(kept?.workloads);
    takenOver.push(...(old?.workloads.filter((each) => !keptWorkloads.has(each)) ?? []));
    return [kept, current && withoutUsedFiles(current, usedBefore, old !== undefined, prices)];
  });
  const isWorthComparing = (pair: TargetPair): boolean =>
    pair.every(Boolean) || pair.some((side) => side && !isEmpty(side));
  return { pairs: pairs.filter(isWorthComparing), takenOver };
}

/**
 * Pairs targets by name, and the rest by the workloads that they share. An overlay that was moved, or that an
 * Application now names, must stay the same target, or its old errors would count as new.
 */
function matchTargets(before: readonly TargetSide[], after: readonly TargetSide[]): TargetPair[] {
  const { pairs, onlyBefore, onlyAfter } = matchByKeys(before, after, ({ name }) => name);
  const oldByNew = new Map(pairs.map(([old, current]) => [current, old]));
  const left = new Set(onlyBefore);
  const oldKeys = onlyBefore.map((old) => ({ old, keys: new Set(listWorkloadKeys(old)) }));
  const similarities = onlyAfter.flatMap((current) => {
    const own = listWorkloadKeys(current);
    return oldKeys.map(({ old, keys }) => ({ old, current, shared: own.filter((key) => keys.has(key)).length }));
  });
  for (const { old, current } of similarities.filter(({ shared }) => shared > 0).sort((a, b) => b.shared - a.shared))
    if (!oldByNew.has(current) && left.delete(old)) oldByNew.set(current, old);
  return [
    ...after.map((each): TargetPair => [oldByNew.get(each), each]),
    ...[...left].map((old): TargetPair => [old, undefined]),
  ];
}

/** A workload that keeps its namespace shares more keys with its old version than one that only keeps its file. */
function listWorkloadKeys({ workloads }: DiffSide): string[] {
  return workloads.flatMap(({ entry: { kind, namespace, name }, localFile }) => {
    const identity = `${kind}/${namespace ?? ''}/${name}`;
    return [identity, `${identity}\n${localFile}`, `${kind}/${name}\n${localFile}`];
  });
}

/** Leaves out of an inferred target what the renders of the other revision use: all of it, or single plain files. */
function withoutUsedFiles(
  side: TargetSide,
  used: ReadonlySet<string>,
  isOnBothSides: boolean,
  prices: Prices | undefined,
): TargetSide | undefined {
  if (side.isDeclared) return side;
  const { report, inputs, usedFiles, plainFiles, localName } = side;
  const plain = new Set(plainFiles);
  if (!isOnBothSides && report.errors.length === 0 && [...usedFiles, ...plain].every((file) => used.has(file)))
    return undefined;
  if (plain.size === 0) return side;
  const isKept = ({ file }: { file?: string }): boolean => !plain.has(localName(file)) || !used.has(localName(file));
  const workloads = side.workloads.filter(({ entry, input }) => input !== undefined || isKept(entry));
  const entries = workloads.map(({ entry }) => entry);
  const totals = entries.length === report.workloads.length ? report.totals : computeTotals(entries, prices);
  const findings = report.findings.filter(isKept);
  return {
    ...side,
    workloads,
    inputs: inputs.filter(isKept),
    report: { ...report, workloads: entries, findings, totals },
  };
}

function isEmpty({ report: { workloads, findings, errors } }: DiffSide): boolean {
  return workloads.length + findings.length + errors.length === 0;
}
