import type { Mutable } from '../util/json';
import { listMissingPrefixes } from '../report/missing-prefixes';
import type { WorkloadReport } from '../report/report';
import { mergeSharedFindings, type WithTargets } from '../report/shared-findings';
import { mergeAcrossTargets } from '../report/targets';
import { computeTotals, type Totals } from '../report/totals';
import type { Finding } from '../rules/finding';
import { notSized } from '../rules/not-sized';
import type { Config } from '../settings/config';
import { formatTitle } from '../workloads/identity';
import { costChange, diffSides, type Diff, type WorkloadChange } from './diff';
import { diffErrors, listErrorDigests, type DiffError } from './diff-errors';
import type { UnsizedChange } from './diff-inputs';
import { matchByKeys } from './matching';
import { pairTargets, type TargetPair } from './pair-targets';
import type { ComparedWorkload, DiffSide, TargetSide } from './side';

export interface TargetChange extends Pick<Diff, 'totals' | 'monthlyCostChange'> {
  readonly name: string;
  /** Present if the target was renamed. */
  readonly oldName?: string;
  readonly change: 'added' | 'removed' | 'changed' | 'unchanged';
  /** The sides on which the target was not fully rendered. Its totals then say nothing about the change. */
  readonly incomplete?: readonly ('before' | 'after')[];
  /** What fails in it is the same on both sides, and untouched. The rest of the target is compared as usual. */
  readonly stillFails?: true;
  /** The change touches something in it that is not sized, so the totals do not show the whole change. */
  readonly notSized?: true;
}

type AcrossTargets<Item> = readonly (Item & WithTargets)[];

/** The result of `podfit diff --render`. `totals` sums all targets, although they may be alternatives to each other. */
export interface TargetsDiff extends Diff {
  readonly workloads: readonly (WorkloadChange & { readonly target: string })[];
  readonly newFindings: AcrossTargets<Finding>;
  readonly clearedFindings: AcrossTargets<Finding>;
  readonly stillNotSized: AcrossTargets<Finding>;
  readonly notComparable: AcrossTargets<Finding>;
  readonly unsizedChanges: AcrossTargets<UnsizedChange>;
  readonly errors: AcrossTargets<DiffError>;
  readonly targets: readonly TargetChange[];
  /** The address prefixes that `--allow-remote` lacks on either side. */
  readonly missingPrefixes?: readonly string[];
}

type OwnedFinding = Finding & { readonly workload: WorkloadReport; readonly localFile: string };

interface ComparedTarget {
  readonly target: TargetChange;
  readonly diff: Diff;
}

/** Compares each target with its own old version. */
export function diffTargets(before: readonly TargetSide[], after: readonly TargetSide[], config: Config): TargetsDiff {
  const { pairs, takenOver } = pairTargets(before, after, config.prices);
  const oldErrors = listErrorDigests(before);
  const runs = withoutCarriedFindings(
    pairs.map((pair) => diffTarget(pair, oldErrors, config)),
    takenOver,
  );
  const joined = (select: (diff: Diff) => readonly Finding[]): AcrossTargets<Finding> => [
    ...mergeSharedFindings(runs.flatMap(({ diff }) => select(diff).filter(isOwned))).map(withoutOwner),
    ...mergeAcrossTargets(runs.map(({ target, diff }) => [target.name, select(diff).filter((each) => !isOwned(each))])),
  ];
  const sum = (sides: readonly DiffSide[]): Totals =>
    computeTotals(
      sides.flatMap(({ report }) => report.workloads),
      config.prices,
    );
  const totals = {
    before: sum(pairs.flatMap(([old]) => old ?? [])),
    after: sum(pairs.flatMap(([, current]) => current ?? [])),
  };
  return {
    version: 1,
    workloads: runs.flatMap(({ target, diff }) => diff.workloads.map((each) => ({ ...each, target: target.name }))),
    unchanged: runs.reduce((count, { diff }) => count + diff.unchanged, 0),
    totals,
    monthlyCostChange: runs.some(({ target }) => target.monthlyCostChange === null)
      ? null
      : costChange(totals.before, totals.after),
    newFindings: joined(({ newFindings }) => newFindings),
    clearedFindings: joined(({ clearedFindings }) => clearedFindings),
    stillNotSized: joined(({ stillNotSized }) => stillNotSized),
    notComparable: joined(({ notComparable }) => notComparable),
    unsizedChanges: mergeAcrossTargets(runs.map(({ target, diff }) => [target.name, diff.unsizedChanges])),
    errors: mergeAcrossTargets(runs.map(({ target, diff }) => [target.name, diff.errors])),
    targets: runs.map(({ target }) => target),
    missingPrefixes: listMissingPrefixes(
      [...before, ...after].flatMap(({ report }) => report.missingPrefixes ?? []).map((prefix) => ({ prefix })),
    ),
  };
}

/**
 * A workload that gets another name, namespace or target is removed and added. If it still comes from the same file, a
 * finding that it had before is neither cleared nor new. A target that exists on both sides inherits only from itself and
 * from the folders that it takes over: an error that staging had is still new in production.
 */
function withoutCarriedFindings(
  runs: readonly ComparedTarget[],
  takenOver: readonly ComparedWorkload[],
): ComparedTarget[] {
  const listOneSided = (change: WorkloadChange['change'], select: (diff: Diff) => readonly Finding[]): OwnedFinding[] =>
    runs.flatMap(({ diff }) => {
      const titles = new Set(diff.workloads.flatMap((each) => (each.change === change ? formatTitle(each) : [])));
      return select(diff)
        .filter(isOwned)
        .filter(({ workload }) => titles.has(formatTitle(workload)));
    });
  const getKey = ({ rule, level, message, workload, localFile }: OwnedFinding): string =>
    JSON.stringify([rule, level, localFile, workload.kind, message.replaceAll(formatTitle(workload), '')]);
  const renamed = matchByKeys(
    listOneSided('removed', ({ clearedFindings }) => clearedFindings),
    listOneSided('added', ({ newFindings }) => newFindings),
    (finding) => `${finding.workload.target ?? ''}\n${getKey(finding)}`,
  );
  const inherited = matchByKeys(
    takenOver.flatMap((member) => withOwner(member, '').entry.findings.filter(isOwned)),
    renamed.onlyAfter,
    getKey,
  );
  const newTargets = new Set(runs.flatMap(({ target }) => (target.change === 'added' ? target.name : [])));
  const splitOff = matchByKeys(
    renamed.onlyBefore,
    inherited.onlyAfter.filter(({ workload }) => newTargets.has(workload.target ?? '')),
    getKey,
  );
  const carried = new Set<Finding>([renamed, inherited, splitOff].flatMap(({ pairs }) => pairs.flat()));
  const isKept = (finding: Finding): boolean => !carried.has(finding);
  return runs.map(({ target, diff }) => ({
    target,
    diff: {
      ...diff,
      newFindings: diff.newFindings.filter(isKept),
      clearedFindings: diff.clearedFindings.filter(isKept),
    },
  }));
}

function diffTarget([old, current]: TargetPair, oldErrors: ReadonlySet<string>, config: Config): ComparedTarget {
  const name = current?.name ?? old?.name ?? '';
  const [before, after] = [withOwners(old ?? emptySide(config), name), withOwners(current ?? emptySide(config), name)];
  const [lacksBefore, lacksAfter] = [isIncomplete(old, current), isIncomplete(current, old)];
  const whole = diffSides(lacksBefore ? markAllUnreadable(before, after) : before, after, config);
  // A workload that is missing from an incomplete side was not really added or removed.
  const workloads = whole.workloads.filter(({ change }) =>
    change === 'added' ? !lacksBefore : change !== 'removed' || !lacksAfter,
  );
  const errors = diffErrors(before, after, oldErrors);
  const diff = { ...whole, workloads, errors, clearedFindings: lacksAfter ? [] : whole.clearedFindings };

  const incomplete = [
    ...(lacksBefore || old?.hasFailed ? (['before'] as const) : []),
    ...(lacksAfter || current?.hasFailed ? (['after'] as const) : []),
  ];
  const isKnown = !lacksBefore && !lacksAfter;
  const isChanged =
    !isKnown || [workloads, diff.newFindings, diff.clearedFindings, diff.unsizedChanges].flat().length > 0;
  const target: TargetChange = {
    name,
    ...(old && old.name !== name && { oldName: old.name }),
    change: !old ? 'added' : !current ? 'removed' : isChanged ? 'changed' : 'unchanged',
    ...(incomplete.length > 0 && { incomplete }),
    ...(incomplete.length > 0 && isKnown && { stillFails: true }),
    ...(diff.unsizedChanges.length > 0 && { notSized: true }),
    totals: diff.totals,
    monthlyCostChange: isKnown ? diff.monthlyCostChange : null,
  };
  return { target, diff };
}

/**
 * Attaches each finding's workload to it for the comparison, because `mergeSharedFindings` needs it to merge across targets.
 */
function withOwners(side: DiffSide, target: string): DiffSide {
  return { ...side, workloads: side.workloads.map((member) => withOwner(member, target)) };
}

function withOwner(member: ComparedWorkload, target: string): ComparedWorkload {
  const { entry, localFile } = member;
  const workload = { ...entry, target };
  const findings = entry.findings.map((finding): OwnedFinding => ({ ...finding, workload, localFile }));
  return { ...member, entry: { ...entry, findings } };
}

function isOwned(finding: Finding): finding is OwnedFinding {
  return 'workload' in finding;
}

function withoutOwner(finding: OwnedFinding & WithTargets): Finding & WithTargets {
  const copy: Finding & WithTargets & Partial<Mutable<OwnedFinding>> = { ...finding };
  delete copy.workload;
  delete copy.localFile;
  return copy;
}

/**
 * A side is incomplete if a render failed that does not fail alike on the other side, or if none of its workloads could
 * be seen while the other side has some. That happens when a change vendors a chart's dependency, for example.
 */
function isIncomplete(side: TargetSide | undefined, other: DiffSide | undefined): boolean {
  if (side === undefined) return false;
  const isUnseen = side.workloads.length === 0 && side.report.findings.some(({ rule }) => rule === notSized.id);
  const shared = new Set(other?.inputs.flatMap(({ hasFailed, digest }) => (hasFailed ? (digest ?? []) : [])));
  const hasOwnFailure = side.inputs.some(({ hasFailed, digest }) => hasFailed && !shared.has(digest ?? ''));
  return hasOwnFailure || (isUnseen && other !== undefined && other.workloads.length > 0);
}

/**
 * Marks every file as unreadable on the old side, because an incomplete render may have held anything on the new side.
 */
function markAllUnreadable(before: DiffSide, after: DiffSide): DiffSide {
  const files = [...after.report.workloads, ...after.report.findings].map(({ file }) => after.localName(file));
  return { ...before, unreadable: [...new Set(files)].map((localFile) => ({ localFile, text: '' })) };
}

function emptySide({ prices }: Config): DiffSide {
  const report = { version: 1, workloads: [], findings: [], errors: [], totals: computeTotals([], prices) } as const;
  return { report, inputs: [], workloads: [], unreadable: [], localName: (file = '') => file };
}
